"""Panels that stand beside the page, or on another screen, and follow the work."""
