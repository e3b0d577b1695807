"""The fonts that come with Uncial."""

import threading
from importlib.util import find_spec
from pathlib import Path

import uncial_resources

FONT, COPTIC_FONT = "DejaVuSans", "NotoSansCoptic-Regular"
# reportlab shares a font among all PDFs, and can embed it in only one at a time.
EMBEDDING = threading.Lock()


def font_file(name: str = FONT) -> str:
    """matplotlib ships a free font with all of Greek, and need not be imported for it."""
    if name == COPTIC_FONT:
        return str(uncial_resources.FONTS / f"{name}.ttf")
    spec = find_spec("matplotlib")
    assert spec is not None
    return str(Path(spec.origin or "").parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf")
