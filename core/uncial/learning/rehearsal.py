"""Lines that stand in for what a model first learned from, so that learning one manuscript does not
make it forget the letters that those pages lack, nor what dirt and other scripts look like."""

from dataclasses import replace

import numpy as np

from uncial.layout.strips import STRIP_HEIGHT
from uncial.learning.distort import distorted
from uncial.learning.drawn.hand import DrawnHand
from uncial.learning.drawn.letterforms import FORMS, HEBREW
from uncial.learning.drawn.wear import aged
from uncial.learning.labelled_lines import LabelledLine
from uncial.reading.model import SHAPE_WIDTH, Model

LENGTH = 640
# Shares of the lines: in a made-up script, and of mean shapes where scribes can draw the rest.
FOREIGN_SHARE, SHAPES_SHARE = 0.06, 0.1


class Rehearsal:
    """Draws lines of all a model's letters. Made-up scribes write those that they know, and any
    other is written with the model's mean shape of it."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._shaped = np.flatnonzero(model.shapes.any(axis=(1, 2)) & ~model.is_punctuation)
        # A Coptic letter is drawn as the Greek one that it looks like.
        alike = {x: model.alphabet.look_alikes.get(x) for x in FORMS}
        twins = {x: x if x in model.index else own for x, own in alike.items()}
        self._greek = {x: own for x, own in twins.items() if own and own in model.index}
        self._is_greek = 2 * len(self._greek) > len(FORMS)
        self._is_hebrew = 2 * sum(x in model.index for x in HEBREW) > len(HEBREW)

    @property
    def has_scribes(self) -> bool:
        return self._is_greek or self._is_hebrew

    def line(self, random: np.random.Generator) -> LabelledLine:
        kind = random.random()
        if kind < SHAPES_SHARE or not self.has_scribes:
            return distorted(self._of_shapes(random), random)
        if self._is_hebrew:
            return aged(DrawnHand.hebrew(random).write(LENGTH), random, wear=0.6)
        hand = DrawnHand.foreign(random) if kind > 1 - FOREIGN_SHARE else DrawnHand(random)
        if kind <= 1 - FOREIGN_SHARE:
            letters = [x for x in self._greek if x.isalpha()]
            hand.texts = lambda count, random: random.choice(letters, count).tolist()
        line = aged(hand.write(LENGTH), random, wear=0.8)
        return replace(line, labels=tuple(self._greek.get(x, x) for x in line.labels))

    def _of_shapes(self, random: np.random.Generator) -> LabelledLine:
        model, ink = self._model, np.zeros((STRIP_HEIGHT, LENGTH), np.float32)
        pen, centres, labels = float(SHAPE_WIDTH), [], []
        while len(self._shaped) and pen < LENGTH - 2 * SHAPE_WIDTH:
            kind = random.choice(self._shaped)
            width = min(model.widths[kind], SHAPE_WIDTH)
            centre, shape = round(pen + width / 2), model.shapes[kind]
            room = ink[:, centre - SHAPE_WIDTH // 2 : centre + SHAPE_WIDTH // 2]
            np.maximum(room, np.clip(1.3 * shape / shape.max() - 0.2, 0, 1), out=room)
            centres.append(centre - 0.5)
            labels.append(model.labels[kind])
            pen += width + random.normal(0, 1.5)
        known = np.ones(len(labels), bool)
        return LabelledLine(ink, np.array(centres), tuple(labels), known, is_complete=True)
