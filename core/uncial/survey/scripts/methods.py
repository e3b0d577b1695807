"""The ways to tell scripts apart, by name. The command line lists them without importing numpy."""

METHODS = {
    "sift": "SIFT words and SVM",
    "ngram": "Stroke n-grams",
    "cnn": "CNN",
}
