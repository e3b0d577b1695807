"""Two transcriptions of one manuscript: where they differ, and making one of them."""
