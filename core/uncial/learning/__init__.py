"""From labelled lines to a model. Kept apart from reading, which must start without scipy."""
