"""The Compare view: settling the differences between two transcribers."""
