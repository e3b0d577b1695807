"""Telling letters apart by their features."""
