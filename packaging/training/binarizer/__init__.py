"""Drawn pages whose every pixel is known, for the automatic binarizer to learn from."""
