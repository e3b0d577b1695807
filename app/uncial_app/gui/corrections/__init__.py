"""The Corrections view."""
