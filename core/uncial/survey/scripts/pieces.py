"""Word-sized pieces of a line: cutting them as equal windows, sampling them for training, and their
majority vote on the script."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.survey.scripts.strip import HEIGHT, strip_of

WIDTH = 80
# Fewer pixels of stroke than this are a speck or a full stop.
LEAST_STROKES = 40
MOST_LINES, MOST_PIECES = 1000, 6000
# Windows to learn from overlap, which makes more of few lines.
STEP = WIDTH // 4


class Example(NamedTuple):
    """One line or word, as grey uint8 of any size. A `group` is a writer or a manuscript."""

    image: Array
    script: str
    group: str = ""


def pieces_of(grey: Array) -> Array:
    """uint8 (n, HEIGHT, WIDTH), 1 on the strokes."""
    return windows(strip_of(grey))


def windows(strip: Array, step: int = WIDTH) -> Array:
    """Cut a `strip` into pieces, (n, HEIGHT, WIDTH), about `step` pixels apart, leaving out those
    with too little ink. A short word is repeated to fill its piece, since blank space would tell
    words from lines."""
    length = strip.shape[1]
    if strip.sum() < LEAST_STROKES:
        return np.zeros((0, HEIGHT, WIDTH), np.uint8)
    if length < WIDTH:
        return strip[None, :, np.arange(WIDTH) % length]
    starts = np.linspace(0, length - WIDTH, round((length - WIDTH) / step) + 1).astype(int)
    cut = np.array([strip[:, start : start + WIDTH] for start in starts])
    return cut[cut.sum(axis=(1, 2)) >= LEAST_STROKES]


def inked(piece: Array) -> Array:
    """The strokes as one soft pen would draw them: float32, 0 to 1."""
    return np.minimum(2 * cv2.GaussianBlur(piece.astype(np.float32), (5, 5), 0.7), 1)


def in_turns(examples: Sequence[Example], seed: int) -> list[Example]:
    """Shuffled, and then one of each group in turn, so that the first few show many hands."""
    shuffled = [examples[at] for at in np.random.default_rng(seed).permutation(len(examples))]
    met, turns = Counter[str](), []
    for example in shuffled:
        turns.append(met[example.group])
        met[example.group] += 1
    return [shuffled[at] for at in np.argsort(turns, kind="stable")]


def training_pieces(strips: Sequence[Sequence[Array]], seed: int) -> tuple[Array, Array]:
    """Sample pieces from each script's `strips` by this `seed`, and return them with the number of
    each one's script."""
    random = np.random.default_rng(seed)
    chosen = []
    for own in strips:
        pieces = np.concatenate([windows(strip, STEP) for strip in own])
        chosen.append(pieces[random.permutation(len(pieces))[: -(-MOST_PIECES // len(strips))]])
    return np.concatenate(chosen), np.repeat(np.arange(len(chosen)), [len(x) for x in chosen])


@dataclass(frozen=True)
class Verdict:
    """The script that some pieces voted for.

    `script` is empty where there is no ink. `votes` has the number of pieces for each script that
    got any, the winner first.
    """

    script: str = ""
    confidence: float = 0.0
    votes: dict[str, int] = field(default_factory=dict)


def vote(scripts: tuple[str, ...], chances: Array) -> Verdict:
    """Return the verdict of the pieces' majority vote among the `scripts`.

    `chances` is (pieces, scripts). Each piece has one vote, and the chances only break ties. The
    confidence is the winner's share, with one more vote spread over all the scripts, so that a
    single word is never as sure as a page.
    """
    if not len(chances):
        return Verdict()
    counts = np.bincount(chances.argmax(axis=1), minlength=len(scripts))
    ranked = np.lexsort((-chances.sum(axis=0), -counts))
    confidence = (counts[ranked[0]] + 1 / len(scripts)) / (len(chances) + 1)
    votes = {scripts[at]: int(counts[at]) for at in ranked if counts[at]}
    return Verdict(scripts[ranked[0]], float(confidence), votes)
