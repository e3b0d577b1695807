"""Counts of a scribe's habits, each with the places that it counts."""
