"""The pen methods by name. The command line lists them without importing numpy."""

DEFAULT_METHOD = "svm"
METHODS = {
    "svm": "SVD and SVM",
    "2dpca": "2DPCA",
    "pca": "PCA",
    "pca-residual": "PCA with its residual",
}
