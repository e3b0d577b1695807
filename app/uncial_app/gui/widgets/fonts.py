"""A font that has the manuscripts' own letters."""

from functools import cache, lru_cache

from PySide6.QtGui import QFont, QFontDatabase, QRawFont
from PySide6.QtWidgets import QApplication

from uncial.formats.font import font_file

RARE_LETTERS = "Ϲϗϟ"
PREFERRED = "DejaVu Sans", "Noto Sans", "Segoe UI", "Lucida Grande"


def has_rare_letters(family: str) -> bool:
    font = QRawFont.fromFont(QFont(family))
    return font.familyName() == family and all(font.supportsCharacter(ord(x)) for x in RARE_LETTERS)


@cache
def letter_family() -> str:
    """One of the system's, or else the one that comes with Uncial."""
    if own := next(filter(has_rare_letters, PREFERRED), None):
        return own
    return QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFont(font_file()))[0]


def fall_back_on_letter_font() -> None:
    """For the letters in menus, buttons and lists that the system's own font lacks."""
    font = QApplication.font()
    font.setFamilies(list(dict.fromkeys([*font.families(), font.family(), letter_family()])))
    QApplication.setFont(font)


@lru_cache(maxsize=64)
def _sized(pixels: int) -> QFont:
    font = QFont(letter_family())
    font.setPixelSize(pixels)
    return font


def letter_font(pixels: int) -> QFont:
    return QFont(_sized(pixels))


def emphasized(font: QFont, scale: float = 1.0) -> QFont:
    """A bold copy of a `font` whose size is in points, `scale` times as large."""
    font = QFont(font)
    font.setPointSizeF(scale * font.pointSizeF())
    font.setBold(True)
    return font
