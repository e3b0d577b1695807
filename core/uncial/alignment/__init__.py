"""Laying a given text on the ink."""
