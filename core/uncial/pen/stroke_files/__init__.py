"""Files of pen strokes. Readers raise ValueError with a cause that is fit to show."""
