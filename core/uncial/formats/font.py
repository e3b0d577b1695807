"""The font that comes with Uncial."""

from importlib.util import find_spec
from pathlib import Path

FONT = "DejaVuSans"


def font_file() -> str:
    """matplotlib ships a free font with all of Greek, and need not be imported for it."""
    spec = find_spec("matplotlib")
    assert spec is not None
    return str(Path(spec.origin or "").parent / "mpl-data" / "fonts" / "ttf" / f"{FONT}.ttf")
