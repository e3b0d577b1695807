"""The Hands view."""
