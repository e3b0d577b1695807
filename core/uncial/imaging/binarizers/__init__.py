"""The methods that tell ink from background."""
