"""Small convolutional networks as data: their description, running, gradients and training."""
