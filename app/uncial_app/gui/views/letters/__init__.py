"""Every crop of one letter, side by side."""
