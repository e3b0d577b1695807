"""Describing ink by vectors of numbers, for the classifiers.

There are two stacks. Reading slides a window along a whole line: `strip_features.StripFeatures`
gives a vector at each stop, from the letter `network` or from the gradients in `windows`, and needs
only numpy and OpenCV. The other modules describe single letter images, (n, height, width), as
scikit-learn transformers: `frames`, `svd`, `gradients`, `grids` and `matrices`.
"""
