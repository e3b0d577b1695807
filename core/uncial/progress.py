"""Progress callbacks, by which long work reports how far it is and can be cancelled."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Called with the share done (0 to 1) and what is happening. It may raise Cancelled.
Progress = Callable[[float, str], None]


def silent(share: float, activity: str) -> None:
    """Ignore the `share` done and the `activity`: the callback for callers that do not watch."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """Make a callback for one step, whose 0 to 1 is `start` to `end` of the whole `progress`."""
    return lambda share, activity: progress(start + share * (end - start), activity)


_heartbeat: ContextVar[Callable[[], None]] = ContextVar("heartbeat", default=lambda: None)


@contextmanager
def ticking(progress: Progress, share: float, activity: str) -> Iterator[None]:
    """Report this `share` and `activity` to `progress`, now and at each `tick` within the block.

    Inner loops and an estimator's `fit` have no place for a callback, yet must be able to stop or
    to pause for the window.
    """
    token = _heartbeat.set(lambda: progress(share, activity))
    try:
        tick()
        yield
    finally:
        _heartbeat.reset(token)


def tick() -> None:
    """Call the progress callback of the enclosing `ticking`, if any. It may raise Cancelled."""
    _heartbeat.get()()
