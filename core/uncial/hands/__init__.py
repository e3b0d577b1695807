"""Telling scribes apart by where the strokes of their letters lie."""
