"""The Pages view: a whole manuscript at a glance."""
