"""What the user must be told, from code too deep to hand it back: a file that was set aside, say.

A program says once how it tells them. Without that they are Python warnings.
"""

import warnings
from collections.abc import Callable

Listener = Callable[[str], object]
_listener: Listener | None = None


def listen(listener: Listener | None) -> None:
    """Send all notices to the `listener`, which any thread may call; with None, to warnings."""
    global _listener
    _listener = listener


def tell(message: str) -> None:
    """Pass a `message` of whole sentences to the user."""
    if _listener:
        _listener(message)
    else:
        warnings.warn(message, stacklevel=3)
