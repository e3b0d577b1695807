"""The Survey view."""
