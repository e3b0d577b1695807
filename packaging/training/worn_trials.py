"""Broken passages of known text, for fitting the confidence of a second look."""

from collections.abc import Sequence

import numpy as np

from training.cut_letters import pieced_line
from training.trial_pages import Text
from training.trials import UNFAMILIAR, Passage, reordered
from training.worn_lines import WornMix, worn
from uncial.layout.strips import INK_START
from uncial.learning.drawn.hand import DrawnHand
from uncial.learning.drawn.line import DrawnLine
from uncial.reading.line_image import LineImage, score
from uncial.reading.model import Model
from uncial.reading.passage import OpenLine
from uncial.reading.second_look import with_second_look

LETTERS, PIECED = 130, 0.25
# In strip pixels: the shortest and the longest line.
LENGTHS = 130, 700


def worn_trial(mix: WornMix, text: Text, model: Model, random: np.random.Generator) -> Passage:
    """One long line in one hand and one state, which is cut into lines anywhere."""
    start = int(random.integers(len(text) - 3 * LETTERS))
    own = text[start : start + 3 * LETTERS]
    if random.random() < UNFAMILIAR:
        own = tuple(x for at in range(0, len(own), 20) for x in reordered(own[at:][:20], random))
    whole = worn(_written(mix, own, random), random)
    lines, texts, left = [], [], 0
    length, is_broken = random.uniform(*LENGTHS), random.random() < 0.6
    while left < whole.ink.shape[1] - LENGTHS[0]:
        right = left + round(length * random.uniform(0.7, 1.1))
        ink = np.pad(whole.ink[:, left:right], ((0, 0), (INK_START - 4,) * 2))
        image = LineImage.of_ink(ink)
        lines.append(OpenLine(image, with_second_look(image, score([image], model)[0], model)))
        inside = np.flatnonzero((whole.centres >= left) & (whole.centres < right))
        texts.append(tuple(whole.labels[at] for at in inside if whole.labels[at].isalpha()))
        left = right + 100 * is_broken
    return Passage(lines, texts)


def _written(mix: WornMix, text: Text, random: np.random.Generator) -> DrawnLine:
    if random.random() > PIECED:
        hand = DrawnHand(random)
        # Real hands are less like the drawn ones than those are like each other.
        hand.tremor *= random.uniform(1, 1.5)
        return hand.write(1, text[:LETTERS])
    letters = iter(text)

    def following(count: int, _: np.random.Generator) -> Sequence[str]:
        return [next(letters) for _ in range(count)]

    return pieced_line(mix.books, following, 20 * LETTERS, random)
