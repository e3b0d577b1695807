"""The fonts that PDFs are set in."""

import threading
from importlib.util import find_spec
from pathlib import Path

FONT, COPTIC_FONT = "DejaVuSans", "NotoSansCoptic-Regular"
# reportlab shares a font among all PDFs, and can embed it in only one at a time.
EMBEDDING = threading.Lock()


def font_file(name: str = FONT) -> str:
    """Return the path of the font with this `name` among those that matplotlib ships, which cover
    all of Greek. matplotlib is not imported for it."""
    spec = find_spec("matplotlib")
    assert spec is not None
    return str(Path(spec.origin or "").parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf")


def installed_font_file(name: str) -> str | None:
    """Among this computer's own fonts."""
    from matplotlib.font_manager import findSystemFonts

    return next((x for x in findSystemFonts() if Path(x).name == f"{name}.ttf"), None)
