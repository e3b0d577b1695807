"""How long work reports back."""

from collections.abc import Callable

# Called with the share done (0 to 1) and what is happening. It may raise Cancelled.
Progress = Callable[[float, str], None]


def silent(share: float, activity: str) -> None:
    """The progress callback for callers that do not watch."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """A callback for a step that fills `start` to `end` of the whole."""
    return lambda share, activity: progress(start + share * (end - start), activity)
