"""Describing letter images by numbers."""
