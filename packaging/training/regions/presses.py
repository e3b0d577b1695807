"""Lines of print and typewriting, in the fonts that come with matplotlib and ReportLab.

Like the pens, a press gives a line as ink from 0 to 1 in LINE_HEIGHT rows, with small letters
about X_HEIGHT high.
"""

from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from uncial.arrays import Array

LINE_HEIGHT, BASELINE, X_HEIGHT = 80, 50, 20
Writer = Callable[[str], Array]

_MATPLOTLIB = """DejaVuSerif DejaVuSerif-Bold DejaVuSerif-Italic DejaVuSans DejaVuSans-Bold
    DejaVuSans-Oblique DejaVuSansMono STIXGeneral STIXGeneralBol STIXGeneralItalic cmr10 cmb10
    cmss10 cmtt10 cmtt10"""
_REPORTLAB = "_er_____ _eb_____ _ei_____ _a______ _ab_____ com_____ com_____ cob_____"
FONTS = (*(f"{x}.ttf" for x in _MATPLOTLIB.split()), *(f"{x}.pfb" for x in _REPORTLAB.split()))
_LATIN = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
_BLACKLETTER = {ord(letter): 0x1D56C + at for at, letter in enumerate(_LATIN)}
_GREEK = str.maketrans(_LATIN[26:], "άβχδεφγηιξκλμνοπψρστυῶωὲὶς")
_CYRILLIC = str.maketrans(_LATIN[26:], "абцдефгхийклмнопярстувшжыз")


@cache
def _font(name: str) -> ImageFont.FreeTypeFont:
    package, folder = (
        ("matplotlib", "mpl-data/fonts/ttf") if name.endswith(".ttf") else ("reportlab", "fonts")
    )
    spec = find_spec(package)
    assert spec is not None and spec.origin is not None
    path = Path(spec.origin).parent / folder / name
    return ImageFont.truetype(path, 2 * X_HEIGHT, layout_engine=ImageFont.Layout.BASIC)


@cache
def _sort(font: str, letter: str) -> tuple[Array, float]:
    """A letter's ink, which starts X_HEIGHT / 2 from the left, and its width."""
    image = Image.new("L", (4 * X_HEIGHT, LINE_HEIGHT))
    ImageDraw.Draw(image).text((X_HEIGHT // 2, BASELINE), letter, 255, _font(font), anchor="ls")
    return np.asarray(image, np.float32) / 255, _font(font).getlength(letter)


def set_line(
    text: str, font: str, random: np.random.Generator, spacing: float = 0, wear: float = 0
) -> Array:
    """With `wear` of 1 the letters strike as unevenly as an old typewriter's."""
    sorts = [_sort(font, letter) for letter in text]
    lefts = np.cumsum([0] + [width + spacing for _, width in sorts]).astype(int)
    line = np.zeros((LINE_HEIGHT, lefts[-1] + 4 * X_HEIGHT), np.float32)
    for (ink, _), left in zip(sorts, lefts, strict=False):
        place = line[:, left : left + ink.shape[1]]
        struck = np.roll(ink, round(random.normal(0, 0.6 * wear)), axis=0)
        np.maximum(place, struck * (1 - 0.45 * wear * random.random()), out=place)
    return line[:, : lefts[-1] + X_HEIGHT]


def any_press(random: np.random.Generator) -> Writer:
    font, table, is_capitals = str(random.choice(FONTS)), {}, random.random() < 0.2
    if (chance := random.random()) < 0.13:
        font, table, is_capitals = "STIXGeneralBol.ttf", _BLACKLETTER, False
    elif chance < 0.33 and font.startswith(("DejaVu", "STIXGeneral.")):
        table, is_capitals = _GREEK if chance < 0.28 else _CYRILLIC, False
    is_titled = random.random() < (0.7 if table is _BLACKLETTER else 0.15)
    is_typed = font.startswith(("co", "cmtt", "DejaVuSansMono"))
    spacing = random.uniform(-1, 5 if is_capitals else 1)
    wear, stretch = random.uniform(0, 1 if is_typed else 0.3), np.exp(random.normal(0, 0.13))
    if table is _BLACKLETTER:
        stretch *= 0.8
    spread, level = random.uniform(0.5, 1.5), random.uniform(0.1, 0.35)

    def write(text: str) -> Array:
        text = (
            text.upper() if is_capitals else (text.title() if is_titled else text).translate(table)
        )
        line = cv2.GaussianBlur(set_line(text, font, random, spacing, wear), (0, 0), spread)
        line = np.clip((line - level) * 2.5, 0, 1)
        return cv2.resize(line, None, fx=stretch, fy=1)

    return write
