"""The Habits view."""
