"""Looking into a model, and comparing methods on a set of letters."""
