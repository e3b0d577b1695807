"""Pages from a library's IIIF server: the only code that touches the network."""
