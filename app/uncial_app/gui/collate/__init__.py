"""The Collate view."""
