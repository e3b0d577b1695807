"""Telling scripts apart, from examples that the user has sorted."""
