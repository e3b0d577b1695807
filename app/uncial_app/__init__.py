"""The command line and the window. Neither holds an algorithm, and neither is a public API."""
