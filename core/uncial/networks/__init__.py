"""Small convolutional networks as data, run and trained on numpy.

A `network.Network` holds its operations and weights, and is called on a batch of images;
`network.load_network` reads a shipped one. `building.Builder` and `building.unet` describe a new
one, and `training.Trainer` trains it, with a loss from `losses`.
"""
