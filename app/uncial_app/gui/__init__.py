"""The window. `state` is what all views share; each view has a folder, and a row in `views`."""
