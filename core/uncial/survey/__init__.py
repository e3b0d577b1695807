"""Sorting scans: kinds of region, and scripts."""
