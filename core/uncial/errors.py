"""Failures that a user can understand and mend."""

import os


class UncialError(Exception):
    """Bad input or an impossible request. The message is one sentence, fit to show as it is."""


class FileError(UncialError):
    """A file cannot be used; the message names it and gives the cause."""

    def __init__(self, path: str | os.PathLike[str], cause: str) -> None:
        super().__init__(os.fspath(path), cause)
        self.path = os.fspath(path)
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.path}: {self.cause}."


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""


def describe(error: OSError) -> str:
    """Word the system's reason for an `error` so that it can follow a file's name."""
    reason = error.strerror or str(error)
    return reason[:1].lower() + reason[1:]
