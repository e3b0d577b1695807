"""The lines that the starter and its network learn from: drawn, real, and of other scripts."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from training.drawn_lines import DrawnHand
from training.letterforms import GREEK, Form, invented_script
from training.scribes import forms_of
from training.worn_lines import aged, photographed
from uncial.arrays import Array
from uncial.document.alphabet import Alphabet
from uncial.layout.strips import MIDDLE, STRIP_HEIGHT
from uncial.learning.compose import Composer
from uncial.learning.distort import distorted
from uncial.learning.labelled_lines import LabelledLine

LENGTH = 768
# The label of every letter of a made-up script.
FOREIGN = "foreign"
_NAMES = (
    "Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron Pi Rho Sigma"
    " Tau Upsilon Phi Chi Psi Omega"
)
# The side of a crop of Hell-Char, in strip pixels, where that is not the usual one.
_CROP_SIDES = {"Ο": 23, "Ϲ": 26, "Ε": 30, "Θ": 29, "Β": 38, "Ρ": 40, "Ξ": 38, "Φ": 52, "Ψ": 52}


class LineMix:
    """`data` holds pen/omniglot and glyphs/greek. `real` are lines of the facsimile."""

    def __init__(
        self, data: Path, real: Sequence[LabelledLine], widths: dict[str, float], alphabet: Alphabet
    ) -> None:
        self._real, self._composer = real, Composer(real, widths, alphabet)
        self.scripts = _omniglot(data / "pen" / "omniglot" / "strokes.npz")
        with np.load(data / "glyphs" / "greek" / "hellchar.npz") as stored:
            letters = dict(zip(_NAMES.split(), GREEK, strict=True))
            self._crops = list(
                zip(stored["images"], map(letters.__getitem__, stored["labels"]), strict=True)
            )

    def drawn(self, random: np.random.Generator, style: str = "") -> LabelledLine:
        return aged(DrawnHand(random, style).write(LENGTH), random)

    def coptic(self, random: np.random.Generator) -> LabelledLine:
        return aged(
            DrawnHand(random, random.choice(["a", "b"])).with_coptic().write(LENGTH), random
        )

    def real(self, random: np.random.Generator) -> LabelledLine:
        """Whole lines of the facsimile and new ones pieced together from it, end to end."""
        parts: list[LabelledLine] = []
        is_composed = random.random() < 0.45
        while sum(part.ink.shape[1] for part in parts) < 1.15 * LENGTH:
            whole = self._real[int(random.integers(len(self._real)))]
            parts.append(self._composer.line(7, random) if is_composed else whole)
        line = _joined(parts)
        if random.random() < 0.3:
            line = _compressed(line, random)
        if random.random() < 0.35:
            return distorted(line, random)
        line = distorted(line, random, is_reinked=False)
        return photographed(replace(line, ink=np.clip(1.15 * line.ink - 0.1, 0, 1)), random)

    def omniglot(self, random: np.random.Generator) -> LabelledLine:
        hand = DrawnHand(random, script=self.scripts[random.integers(len(self.scripts))])
        hand.tremor, hand.nib = hand.tremor / 2, 0.8 * hand.nib
        return aged(hand.write(LENGTH), random)

    def hebrew(self, random: np.random.Generator) -> LabelledLine:
        return aged(DrawnHand.hebrew(random).write(LENGTH), random, wear=0.6)

    def foreign(self, random: np.random.Generator) -> LabelledLine:
        """Like Hebrew or a minuscule."""
        is_square = random.random() < 0.3
        forms = invented_script(random, is_square)
        hand = DrawnHand(random, "b", {f"{FOREIGN}{at}": [x] for at, x in enumerate(forms)})
        hand.nib_angle = random.uniform(1, 1.8) if is_square else random.uniform(-0.9, -0.3)
        hand.gap, hand.body = hand.gap / 2, hand.body * random.uniform(0.75, 1.05)
        line = hand.write(LENGTH)
        labels = tuple(FOREIGN if x.startswith(FOREIGN) else x for x in line.labels)
        return aged(replace(line, labels=labels), random)

    def papyri(self, random: np.random.Generator) -> LabelledLine:
        """Real letters from Hell-Char, each with unlabelled scraps of its neighbours."""
        ink, x = np.zeros((STRIP_HEIGHT, LENGTH), np.float32), 30.0
        centres, labels = [], []
        while x < LENGTH - 30:
            image, label = self._crops[random.integers(len(self._crops))]
            side = _CROP_SIDES.get(label, 33) * np.exp(random.normal(0, 0.08))
            middle = MIDDLE + random.normal(5 * (label == "Ρ") + 2 * (label == "Υ"), 1.2)
            scale, shear = side / len(image), random.normal(0, 0.07)
            placing = np.array(
                [[scale, shear * scale, x - (1 + shear) * side / 2], [0, scale, middle - side / 2]]
            )
            np.maximum(ink, cv2.warpAffine(_ink_of(image), placing, ink.shape[::-1]), out=ink)
            centres.append(x)
            labels.append(label)
            x += random.uniform(28, 38)
        return LabelledLine(ink, np.array(centres), tuple(labels), np.ones(len(labels), bool))


def _joined(parts: Sequence[LabelledLine]) -> LabelledLine:
    starts = np.cumsum([0, *(part.ink.shape[1] for part in parts)])
    return LabelledLine(
        np.hstack([part.ink for part in parts]),
        np.concatenate([part.centres + at for part, at in zip(parts, starts, strict=False)]),
        tuple(label for part in parts for label in part.labels),
        np.concatenate([part.known for part in parts]),
    )


def _compressed(line: LabelledLine, random: np.random.Generator) -> LabelledLine:
    """As a tighter and heavier hand of the same school would have written it."""
    pen = np.ones((random.choice([1, 3]), 3), np.uint8)
    heavier, share = cv2.dilate(line.ink, pen), random.random()
    ink, width = cv2.addWeighted(line.ink, 1 - share, heavier, share, 0), random.uniform(0.72, 1)
    ink = cv2.resize(ink, None, fx=width, fy=1, interpolation=cv2.INTER_AREA)
    return replace(line, ink=ink, centres=line.centres * width)


def _ink_of(crop: Array) -> Array:
    grey = cv2.blur(crop.astype(np.float32), (2, 2))
    darkest, ground = np.percentile(grey, (2, 62))
    return np.clip((ground - grey) / max(ground - darkest, 1), 0, 1.2).astype(np.float32)


def _omniglot(file: Path) -> list[dict[str, list[Form]]]:
    """Its alphabets but the Greek and the Latin, some of whose letters are majuscules."""
    with np.load(file) as stored:
        labels = stored["labels"].tolist()
    scripts: dict[str, dict[str, list[Form]]] = {}
    for label, form in zip(labels, forms_of(file), strict=True):
        if not label.startswith(("Greek", "Latin")):
            scripts.setdefault(label.partition("/")[0], {}).setdefault(label, []).append(form)
    return list(scripts.values())
