"""How long work reports back."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Called with the share done (0 to 1) and what is happening. It may raise Cancelled.
Progress = Callable[[float, str], None]


def silent(share: float, activity: str) -> None:
    """The progress callback for callers that do not watch."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """A callback for a step that fills `start` to `end` of the whole."""
    return lambda share, activity: progress(start + share * (end - start), activity)


_heartbeat: ContextVar[Callable[[], None]] = ContextVar("heartbeat", default=lambda: None)


@contextmanager
def ticking(progress: Progress, share: float, activity: str) -> Iterator[None]:
    """Report a step, and again at each `tick` within it. Inner loops and an estimator's `fit`
    have no place for a callback, yet must be able to stop or stand aside."""
    token = _heartbeat.set(lambda: progress(share, activity))
    try:
        tick()
        yield
    finally:
        _heartbeat.reset(token)


def tick() -> None:
    _heartbeat.get()()
