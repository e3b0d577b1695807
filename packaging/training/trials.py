"""Passages of known text, scored by a model that never saw them, for fitting its confidence."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from training.facsimile import PAGES
from training.trial_pages import (
    LINES,
    Text,
    Trial,
    misplaced,
    photographed,
    restyled,
    with_faint_ends,
    with_losses,
    worn,
)
from uncial.alignment import matching
from uncial.arrays import Array
from uncial.cores import forked_map
from uncial.document.alphabet import Alphabet
from uncial.document.leiden import parse_transcription
from uncial.document.text import read_text
from uncial.imaging.loader import Source, load_for_reading
from uncial.layout.sheet import WORKING_PITCH, Sheet
from uncial.layout.strips import Strip
from uncial.learning.distort import noise_field
from uncial.learning.drawn.hand import DrawnHand
from uncial.learning.drawn.letterforms import GREEK, invented_script
from uncial.learning.drawn.line import DrawnLine
from uncial.learning.drawn.wear import aged
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.first_reading import read_new_page
from uncial.reading.line_image import LineImage, score
from uncial.reading.model import Model
from uncial.reading.passage import OpenLine

REAL_TRIALS, DRAWN_TRIALS = 260, 240
# The share of the photographed trials that are left as they are, and of the drawn in no script.
UNWORN, FOREIGN = 0.2, 0.15
# The share of the drawn trials whose text is unlike the corpus.
UNFAMILIAR = 0.3


class Passage(NamedTuple):
    """Lines in another script have empty `texts`."""

    lines: list[OpenLine]
    texts: Sequence[Text]


def texts_of(folder: Path, name: str, alphabet: Alphabet) -> list[Text]:
    text = read_text(folder / f"{name}.txt", alphabet)
    return [line.labels for line in parse_transcription(text, alphabet)]


def _transcribed(folder: Path, name: str, model: Model) -> Trial:
    grey, alphabet = load_for_reading(Source(folder / f"{name}.jpg")), model.alphabet
    lines = read_new_page(grey, name, alphabet, model, DEFAULT_CONTEXT)[0].main_lines
    texts = texts_of(folder, name, alphabet)
    alike = matching.similarities([[g.label for g in line.letters] for line in lines], texts)
    pairs = matching.in_order(alike - 0.15)
    empty = [replace(lines[at], glyphs=()) for at, _ in pairs]
    return photographed(grey, empty, [texts[at] for _, at in pairs])


def _real(page: Trial, random: np.random.Generator) -> tuple[list[Array], Sequence[Text]]:
    trial = with_losses(with_faint_ends(restyled(page, random), random), random)
    is_worn = random.random() > UNWORN
    grey = worn(trial.ink, random) if is_worn else (200 * (1 - trial.ink)).astype(np.uint8)
    sheet = Sheet.from_grey(grey, WORKING_PITCH)
    return [Strip.along(misplaced(line, random), sheet).ink for line in trial.lines], trial.texts


def reordered(text: Text, random: np.random.Generator) -> Text:
    """To the language model, this is about as strange as Homer."""
    pieces = np.array_split(np.array(text), max(2, len(text) // int(random.integers(3, 7))))
    return tuple(x for at in random.permutation(len(pieces)) for x in pieces[at].tolist())


def _with_dirt(line: DrawnLine, chance: float, random: np.random.Generator) -> DrawnLine:
    """At a dirty edge of the leaf, a line is often found longer than it is."""
    left, right = random.integers(5, 70, 2) * (random.random(2) < chance)
    ink = np.pad(line.ink, ((0, 0), (left, right)))
    x = np.arange(ink.shape[1])
    is_dirty = (x < left + 25 * (left > 0)) | (x > len(x) - right - 25 * (right > 0))
    blots = sum(noise_field(ink.shape, grain, random) for grain in (3, 5, 14)) / 3 + 0.4
    ink = np.maximum(ink, np.clip(blots, 0, 1) * is_dirty * random.uniform(0.2, 1))
    runs = tuple((start + left, stop + left) for start, stop in line.runs)
    return replace(line, ink=ink.astype(np.float32), centres=line.centres + left, runs=runs)


def _drawn(texts: Sequence[Text], random: np.random.Generator) -> tuple[list[Array], list[Text]]:
    forms = invented_script(random, random.random() < 0.3)
    script = (
        dict(zip(GREEK, ([x] for x in forms), strict=True)) if random.random() < FOREIGN else None
    )
    hand = DrawnHand(random, script=script)
    # Real hands are less like the drawn ones than those are like each other.
    hand.tremor *= random.uniform(1, 1.6)
    hand.gap += random.uniform(0, 0.6) * (random.random() < 0.2)
    joined, first = random.choice([1, 2]), random.integers(len(texts) - LINES)
    own = [
        tuple(label for text in texts[at : at + joined] for label in text if label in GREEK)
        for at in range(first, first + LINES, joined)
    ]
    if random.random() < UNFAMILIAR:
        own = [reordered(text, random) for text in own]
    wear, dirty = random.uniform(0.5, 1.6), random.choice([0, 0.3, 0.7])
    inks = [aged(_with_dirt(hand.write(1, text), dirty, random), random, wear).ink for text in own]
    return inks, [()] * len(own) if script else own


def trials_for(
    model: Model, folder: Path, unseen: Sequence[str], share: float = 1
) -> list[Passage]:
    """From the pages that are `unseen` by the model, and from made-up scribes. The corpus lacks the
    text of both. `share` scales their number."""
    pages = [_transcribed(folder, name, model) for name in unseen]
    texts = [text for name in PAGES for text in texts_of(folder, name, model.alphabet)]

    def trial(number: int) -> Passage:
        random, is_drawn = np.random.default_rng(number), number >= share * REAL_TRIALS
        inks, own = _drawn(texts, random) if is_drawn else _real(pages[number % len(pages)], random)
        images = list(map(LineImage.of_ink, inks))
        lines = list(map(OpenLine, images, score(images, model)))
        for image in images:
            # Decoding needs only the profile of the ink, and all the strips would take gigabytes.
            assert len(image.profile)
            image.strip, image.basis, image.parts = replace(image.strip, ink=np.zeros(0)), None, {}
            image.coefficients = np.zeros(0)
        return Passage(lines, own)

    return list(forked_map(trial, round(share * (REAL_TRIALS + DRAWN_TRIALS))))
