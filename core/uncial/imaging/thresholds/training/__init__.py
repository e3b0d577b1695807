"""Makes the network of the automatic method from drawn pages. Never imported at run time."""
