"""Long lines of writing in many hands, real and drawn, from which pages are pieced together."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import cv2
import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from uncial.arrays import Array
from uncial.learning.drawn.letterforms import GREEK, Form, invented_script
from uncial.learning.labelled_lines import LabelledLine

# In pixels: the height of a letter without its stems, and of the whole line.
BODY, HEIGHT = 28, 112
LETTERS = 150
FONTS = (
    "DejaVuSans", "DejaVuSans-Bold", "DejaVuSerif", "DejaVuSerif-Italic", "DejaVuSansMono",
    "STIXGeneral", "STIXGeneralBol", "STIXGeneralItalic", "cmr10", "cmss10",
)  # fmt: skip
# The letters of the facsimile are this high on a strip.
REAL_BODY = 18.5


class Writing(NamedTuple):
    """`ink` is uint8 (HEIGHT, length), and `cuts` are the columns between its letters. `spacing`
    is the range of line pitches, in letter heights, that suits it."""

    ink: Array
    cuts: Array
    spacing: tuple[float, float]


class Scribe:
    """A slant, proportions, a pen and an unsteadiness. `oddness` 0 keeps close to the biblical
    majuscule."""

    def __init__(self, random: np.random.Generator, oddness: float = 1.0) -> None:
        self.random = random
        self.slant = oddness * random.choice([random.normal(0, 0.05), random.uniform(0, 0.4)])
        self.width = np.exp(oddness * random.uniform(-0.35, 0.15)) * 1.1
        self.gap = 0.38 + oddness * random.uniform(-0.33, 0.1)
        self.tremor = 0.015 + oddness * random.uniform(0, 0.05)
        self.nib = BODY * random.uniform(0.03, 0.2)
        self.nib_angle = oddness * random.uniform(-0.9, 0.1)
        self.hairline = int(random.integers(2, 5))
        self.greek = {
            label: forms[random.integers(len(forms)) if random.random() < oddness else 0]
            for label, forms in GREEK.items()
        }

    def write(self, forms: Sequence[Form], spaces: float = 0.0, marks: float = 0.03) -> Writing:
        """`spaces` and `marks` are the chances of a gap after a letter, and of a sign above or
        below it."""
        random, paths, cuts = self.random, [], [0.0]
        for form in forms:
            size = np.exp(random.normal(0, 1.8 * self.tremor, 2)) * (self.width, 1)
            strokes = [x * size + random.normal(0, self.tremor, 2) for x in form]
            strokes = [x + random.normal(0, self.tremor / 4, x.shape).cumsum(0) for x in strokes]
            low, high = (pick(np.concatenate(strokes)[:, 0]) for pick in (np.min, np.max))
            if random.random() < marks:
                start = np.array([low, random.choice([-0.9, 0.9], p=[0.6, 0.4])])
                strokes.append(start + np.outer([0, 1], random.normal((0.3, 0), (0.3, 0.1))))
            corner = cuts[-1] + self.gap / 2 - low, random.normal(0, self.tremor)
            paths += [x @ np.array([[1, 0], [-self.slant, 1]]) + corner for x in strokes]
            space = random.uniform(0.3, 1.2) * (random.random() < spaces)
            cuts.append(cuts[-1] + high - low + self.gap + space)
        ink = np.zeros((HEIGHT, round(cuts[-1] * BODY) + 2), np.uint8)
        across = np.array([np.cos(self.nib_angle), np.sin(self.nib_angle)])
        scale = BODY * np.array([1, 1 - self.hairline / BODY])
        for offset in np.linspace(-self.nib / 2, self.nib / 2, 4):
            placed = [
                (8 * (x * scale + (0, HEIGHT / 2) + offset * across)).astype(np.int32)
                for x in paths
            ]
            cv2.polylines(ink, placed, False, 255, self.hairline - 1, cv2.LINE_AA, 3)
        return Writing(ink, np.rint(np.array(cuts) * BODY).astype(int), (1.5, 3.4))


def drawn_hand(random: np.random.Generator, foreign: Sequence[Form]) -> Writing:
    """`foreign` are the letters of other scripts."""
    scribe, kind = Scribe(random), random.random()
    spaces, marks, spacing = random.choice([0.01, 0.01, 0.2]), 0.03, (1.5, 3.4)
    if kind < 0.5:
        forms = list(scribe.greek.values())
    elif kind < 0.65:
        forms, spaces, marks = invented_script(random, True), 0.22, random.choice([0.05, 0.8])
        scribe.nib, scribe.nib_angle = BODY * random.uniform(0.12, 0.3), random.uniform(1, 1.8)
        scribe.hairline, scribe.gap, spacing = int(random.integers(3, 7)), 0.25, (1.7, 2.8)
    elif kind < 0.87:
        forms, spacing = invented_script(random, False), (2.4, 4.5)
        spaces, marks = random.choice([0.05, 0.22, 0.22]), random.choice([0.03, 0.3])
        scribe.nib *= 1.4
    else:
        first = int(random.integers(max(1, len(foreign) - 500)))
        forms = list(foreign[first : first + 500])
    letters = [forms[at] for at in random.integers(len(forms), size=LETTERS)]
    return scribe.write(letters, spaces, marks)._replace(spacing=spacing)


def real_hand(random: np.random.Generator, labelled_lines: Sequence[LabelledLine]) -> Writing:
    """Lines of the facsimile, end to end."""
    scale, parts, cuts = BODY / REAL_BODY, [], [0.0]
    own_rows = np.clip((25 - np.abs(np.arange(80) - 39.5)) / 4, 0, 1).astype(np.float32)[:, None]
    for at in random.integers(len(labelled_lines), size=12):
        centres = labelled_lines[at].centres
        edges = np.rint([centres[0] - 16, *(centres[1:] + centres[:-1]) / 2, centres[-1] + 12])
        edges = edges.clip(0, labelled_lines[at].ink.shape[1]).astype(int)
        parts.append(labelled_lines[at].ink[:, edges[0] : edges[-1]] * own_rows)
        cuts += list(cuts[-1] + edges[1:] - edges[0])
    ink = np.clip((np.hstack(parts) - 0.1) * 280, 0, 255).astype(np.uint8)
    stretch = scale * np.exp(random.uniform(-0.3, 0.1))
    placing = np.array([[stretch, 0, 0], [0, scale, HEIGHT / 2 - 39.5 * scale]])
    drawn = cv2.warpAffine(ink, placing, (int(ink.shape[1] * stretch), HEIGHT))
    return Writing(drawn, (np.array(cuts) * stretch).astype(int), (1.7, 2.9))


def printed(random: np.random.Generator) -> Writing:
    file = Path(matplotlib.get_data_path(), "fonts", "ttf", f"{random.choice(FONTS)}.ttf")
    signs = random.choice(
        ["aabcdeeefghiiklmnnooprrsttuvwyLBC./2     "] * 4 + ["ABCEGILMNORSTY19  "]
    )
    is_upper = "a" not in signs
    font = ImageFont.truetype(file, round(BODY * (1.4 if is_upper else 1.95)))
    text = "".join(random.choice(list(signs), LETTERS))
    cuts = np.array([font.getlength(text[:at]) for at in range(0, LETTERS + 1, 2)], int)
    image = Image.new("L", (int(cuts[-1]) + 2, HEIGHT))
    ImageDraw.Draw(image).text((0, (HEIGHT + BODY) / 2), text, 255, font, anchor="ls")
    return Writing(np.asarray(image), cuts, (2.0, 3.2))


def forms_of(strokes_file: Path) -> list[Form]:
    """Omniglot's drawings, each fitted to the height of a line."""
    with np.load(strokes_file, allow_pickle=False) as stored:
        strokes = np.split(stored["xy"].astype(float), stored["stroke_offsets"][1:-1])
        samples = stored["sample_offsets"]
    forms = []
    for first, last in zip(samples[:-1], samples[1:], strict=True):  # noqa: RUF007
        points = np.concatenate(strokes[first:last])
        low, high = points.min(axis=0), points.max(axis=0)
        size = np.maximum(high - low, (high - low).max() * np.array([1, 0.6]) + 1e-6)
        forms.append(
            [(x[:: len(x) // 12 + 1] - (low + high) / 2) / size for x in strokes[first:last]]
        )
    return forms
