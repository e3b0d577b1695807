"""Reading manuscripts. The names in `__all__` are the public API; all else may change."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from uncial.version import VERSION

if TYPE_CHECKING:
    from uncial.api import export, read, train
    from uncial.errors import UncialError
    from uncial.formats.text import page_text
    from uncial.reading.model_file import load_model, save_model

__version__ = VERSION
__all__ = ["UncialError", "export", "load_model", "page_text", "read", "save_model", "train"]

_HOMES = {
    "UncialError": "errors",
    "export": "api",
    "load_model": "reading.model_file",
    "page_text": "formats.text",
    "read": "api",
    "save_model": "reading.model_file",
    "train": "api",
}


def __getattr__(name: str) -> Any:
    """Names are imported on first use, so that `uncial --help` need not wait for numpy."""
    if name not in _HOMES:
        raise AttributeError(f"module 'uncial' has no attribute {name!r}")
    return getattr(import_module(f"uncial.{_HOMES[name]}"), name)
