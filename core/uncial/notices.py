"""What the user must be told, from code too deep to hand it back: a file that was set aside, say.

A program says once how it tells them. Without that they are Python warnings.
"""

import warnings
from collections.abc import Callable

Listener = Callable[[str], object]
_listener: Listener | None = None


def listen(listener: Listener | None) -> None:
    """The `listener` may be called from any thread."""
    global _listener
    _listener = listener


def tell(message: str) -> None:
    if _listener:
        _listener(message)
    else:
        warnings.warn(message, stacklevel=3)
