"""Reading, training, importing and exporting, from paths to results."""
