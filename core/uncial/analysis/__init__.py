"""Looking into a model and into the letters."""
