"""Editions as they are distributed: each format gives its text verse by verse."""
