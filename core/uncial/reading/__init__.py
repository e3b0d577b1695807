"""Finding and naming letters, and learning to."""
