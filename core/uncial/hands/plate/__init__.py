"""A palaeographer's plate: specimens of each letter of a hand, and its measures."""
