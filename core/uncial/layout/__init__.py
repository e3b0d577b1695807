"""From ink to columns, lines and straightened strips."""
