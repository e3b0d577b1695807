"""The lines that the starter and its network learn from: drawn, real, and of other scripts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from training.cut_letters import font_hands, papyrus_hands, pieced_line
from training.facsimile import CORPORA
from training.scribes import forms_of
from uncial.document.alphabet import Alphabet
from uncial.learning.compose import Composer
from uncial.learning.distort import distorted
from uncial.learning.drawn.hand import FOREIGN, DrawnHand
from uncial.learning.drawn.letterforms import GREEK, Form
from uncial.learning.drawn.line import DrawnLine
from uncial.learning.drawn.wear import aged, photographed
from uncial.learning.labelled_lines import AnyLine, LabelledLine, fit_spacing, nominal_widths

LENGTH = 768
# The share of the lines that have real text. The rest keep the network from guessing by context.
REAL_TEXT = 0.6
_CAPITALS = str.maketrans("αβγδεζηθικλμνξοπρστυφχψω", "".join(GREEK))


class LineMix:
    """`data` holds sinaiticus, fonts, glyphs/papyri and pen/omniglot. `real` are lines of the
    facsimile. Each kind of line has a method, which takes a generator of random numbers."""

    def __init__(
        self, data: Path, real: Sequence[LabelledLine], widths: dict[str, float], alphabet: Alphabet
    ) -> None:
        self.facsimile, self.composer = real, Composer(real, widths, alphabet)
        self.scripts = _omniglot(data / "pen" / "omniglot" / "strokes.npz")
        self.typefaces = font_hands(data / "fonts")
        self.documents = papyrus_hands(data / "glyphs" / "papyri", "hellchar")
        self.books = papyrus_hands(data / "glyphs" / "papyri", "palitchar")
        text = "".join((data / "sinaiticus" / name).read_text("utf-8") for name in CORPORA)
        self._text = "".join(filter(GREEK.__contains__, text.translate(_CAPITALS)))

    def any(self, shares: Mapping[str, float], random: np.random.Generator) -> DrawnLine:
        """Of one of the kinds that are named, by their shares."""
        return getattr(self, str(random.choice(list(shares), p=list(shares.values()))))(random)

    def text(self, count: int, random: np.random.Generator) -> Sequence[str]:
        start = random.integers(len(self._text) - count)
        letters, share = list(self._text[start : start + count]), random.random()
        # Rare letters need more examples than a text gives them.
        for at in np.flatnonzero(random.random(count) < (0.05 if share < REAL_TEXT else 0.7)):
            letters[at] = list(GREEK)[random.integers(len(GREEK))]
        return letters

    def drawn(self, random: np.random.Generator) -> DrawnLine:
        hand = DrawnHand(random)
        hand.texts = self.text if random.random() < 0.8 else None
        return aged(hand.write(LENGTH), random)

    def coptic(self, random: np.random.Generator) -> DrawnLine:
        return aged(
            DrawnHand(random, random.choice(["a", "b"])).with_coptic().write(LENGTH), random
        )

    def real(self, random: np.random.Generator) -> DrawnLine:
        """Whole lines of the facsimile and new ones pieced together from it, end to end."""
        parts: list[LabelledLine] = []
        is_composed = random.random() < 0.45
        while sum(part.ink.shape[1] for part in parts) < 1.15 * LENGTH:
            whole = self.facsimile[int(random.integers(len(self.facsimile)))]
            parts.append(self.composer.line(7, random, self.text) if is_composed else whole)
        is_tight, is_reinked = random.random() < 0.35, random.random() < 0.25
        width, weight = (random.uniform(0.7, 1), random.random()) if is_tight else (1, 0)
        parts = [distorted(compressed(x, width, weight), random, is_reinked) for x in parts]
        line = joined(parts)
        if is_reinked:
            return line
        return photographed(replace(line, ink=np.clip(1.15 * line.ink - 0.1, 0, 1)), random, 0.8)

    def omniglot(self, random: np.random.Generator) -> DrawnLine:
        hand = DrawnHand(random, script=self.scripts[random.integers(len(self.scripts))])
        hand.tremor, hand.nib = hand.tremor / 2, 0.8 * hand.nib
        return aged(hand.write(LENGTH), random)

    def hebrew(self, random: np.random.Generator) -> DrawnLine:
        return aged(DrawnHand.hebrew(random).write(LENGTH), random, wear=0.6)

    def foreign(self, random: np.random.Generator) -> DrawnLine:
        line = DrawnHand.foreign(random).write(LENGTH)
        labels = tuple(FOREIGN if x.startswith(FOREIGN) else x for x in line.labels)
        return aged(replace(line, labels=labels), random)

    def papyri(self, random: np.random.Generator) -> DrawnLine:
        """Real letters, most of them from documents and some from books."""
        hands = self.books if random.random() < 0.15 else self.documents
        return aged(pieced_line(hands, self.text, LENGTH, random), random, wear=0.6)

    def fonts(self, random: np.random.Generator) -> DrawnLine:
        line = pieced_line(self.typefaces, self.text, LENGTH, random)
        line = compressed(line, 1, random.random() ** 2)
        # A warp would move the ends of the lines.
        return aged(replace(distorted(line, random, is_reinked=False), runs=()), random)


def joined(parts: Sequence[LabelledLine]) -> DrawnLine:
    starts = np.cumsum([0, *(part.ink.shape[1] for part in parts)])
    centres = [part.centres + at for part, at in zip(parts, starts, strict=False)]
    return DrawnLine(
        np.hstack([part.ink for part in parts]),
        np.concatenate(centres),
        tuple(label for part in parts for label in part.labels),
        np.concatenate([part.known for part in parts]),
        runs=tuple((own[0] - 14, own[-1] + 10) for own in centres),
    )


def compressed(line: AnyLine, width: float, weight: float) -> AnyLine:
    """As a tighter and heavier hand of the same school would have written it."""
    heavier = cv2.dilate(line.ink, np.ones((1 if weight < 0.6 else 2, 3), np.uint8))
    ink = cv2.addWeighted(line.ink, 1 - weight, heavier, weight, 0)
    ink = cv2.resize(ink, None, fx=width, fy=1, interpolation=cv2.INTER_AREA)
    return replace(line, ink=ink, centres=line.centres * width)


def _omniglot(file: Path) -> list[dict[str, list[Form]]]:
    """Its alphabets but the Greek and the Latin, some of whose letters are majuscules."""
    with np.load(file) as stored:
        labels = stored["labels"].tolist()
    scripts: dict[str, dict[str, list[Form]]] = {}
    for label, form in zip(labels, forms_of(file), strict=True):
        if not label.startswith(("Greek", "Latin")):
            scripts.setdefault(label.partition("/")[0], {}).setdefault(label, []).append(form)
    return list(scripts.values())


def widths_of(lines: Sequence[LabelledLine], alphabet: Alphabet) -> dict[str, float]:
    widths, _ = fit_spacing(lines, alphabet.labels, nominal_widths(alphabet, alphabet.labels))
    return dict(zip(alphabet.labels, widths.tolist(), strict=True))
