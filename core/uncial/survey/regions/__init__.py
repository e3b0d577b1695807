"""Telling handwriting from print and from pictures."""
