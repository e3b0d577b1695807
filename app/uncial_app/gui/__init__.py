"""The window: state first, then background work, then one folder for each panel."""
