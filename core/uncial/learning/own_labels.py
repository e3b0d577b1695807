"""Pseudo-labels for self-training: the surer letters of a model's reading, or those that an edition
bears out."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from uncial.arrays import Array
from uncial.cores import threaded_map
from uncial.document.page import NOT_A_LETTER, UNLABELLED, Page
from uncial.features.windows import STEP
from uncial.learning.labelled_lines import LabelledLine
from uncial.reading.confidence import Risks, risks
from uncial.reading.decode import DEFAULT_CONTEXT, Context
from uncial.reading.evidence import INKED, scores_near, stops_at
from uncial.reading.gaps import at_the_ends
from uncial.reading.glyphs import LEAST_PUNCTUATION, Decoded
from uncial.reading.lattice import PLAINLY_THERE, Fixed, peaks
from uncial.reading.line_image import LineImage, score, score_in_groups
from uncial.reading.model import FIRST_LABEL, Model
from uncial.reading.passage import (
    STROKE_INK_TO_WITHHOLD,
    OpenLine,
    best_paths,
    decode_passage,
    may_end_in_a_stroke,
)
from uncial.reading.reader import PageReader
from uncial.reading.remarks import MOSTLY_UNREAD, unread_share
from uncial.reading.second_look import (
    Script,
    for_hard_pages,
    script_of,
    takes_second_look,
    with_second_look,
)

# A line with this share of its letters wrong may be dirt or another script, and teaches nothing.
LEAST_CONFIDENCE, ILLEGIBLE = 0.3, 0.6
# Dirt and torn edges are read as first and last letters, and would be learned as such.
LEAST_AT_AN_END = 0.7
# More than in a reading, so that a form which is always misread does not confirm itself.
TEACHING_CONTEXT = 0.4
# An edition decides only on letters about as likely wrong as right. With more, the network learns
# its spellings, since a doubtful letter is then kept just when it is not a variant.
EVEN_ODDS = 0.5
# Below this, letters at a line's end that the edition has no room for are learned as dirt.
BEYOND_DOUBT = 0.9
# Context makes less than this of a sign that its corpus lacks, and more of the rarest letter.
UNHEARD_OF = -3.0
# Where a letter is this likely to be missing, nothing is learned.
PERHAPS_MISSING = 0.3

# The lines of one page in reading order, each with the glyphs that the scholar has fixed.
Passage = Sequence[tuple[LineImage, Sequence[Fixed]]]


class ReadLine(NamedTuple):
    decoded: Decoded
    risks: Risks
    # The ink in the body of the line at each letter.
    inked: Array


class EditionMatch(NamedTuple):
    """Which letters of a line are as in an edition, and which stand between two that are
    neighbours there."""

    agrees: Array
    is_surplus: Array


class Guide(Protocol):
    """An edition, which chooses among the letters of a reading and never supplies one. If it is
    `optional`, one that it lacks is labelled without it."""

    name: str
    optional: bool

    def verdicts(self, lines: Sequence[Sequence[str]]) -> list[EditionMatch]:
        """Compare each of the `lines` with the edition. If that lacks them, no letter agrees."""


def can_teach_itself(page: Page) -> bool:
    """Tell whether a `page` is read well enough to learn from. One that is mostly gaps would only
    teach the model to find Greek in anything."""
    return bool(page.main_lines) and not page.is_text_only and unread_share(page) < MOSTLY_UNREAD


def passage_of(page: Page, reader: PageReader) -> Passage:
    """Gather the main lines of a `page` from its `reader`, but for those that are settled whole."""
    lines = [line for line in page.main_lines if not line.is_whole]
    return [(reader.image(line), reader.image(line).fixed(line)) for line in lines]


def own_labels(
    passage: Passage, model: Model, share: float, guide: Guide | None
) -> list[LabelledLine]:
    """Read a `passage` with a `model`, and take the surer `share` of each letter as known.

    A `guide` adds likely letters that agree with it, and takes away unlikely ones that do not.
    """
    if not (lines := _scored(passage, model)):
        return []
    judge = for_hard_pages(model) if _is_hard(passage, model) else model
    read = _read(lines, judge, TEACHING_CONTEXT)
    chosen = surest(read, share)
    verdicts = guide.verdicts([line.decoded.labels for line in read]) if guide else []
    if any(line.agrees.any() for line in verdicts):
        for own, (agrees, surplus), line in zip(chosen, verdicts, read, strict=True):
            sureness = np.array(line.risks.confidences)
            is_likely = sureness > EVEN_ODDS
            is_likely &= ~at_the_ends(~agrees) | (sureness > BEYOND_DOUBT)
            own[:] = np.where(is_likely, own | agrees, own & agrees)
            for at in np.flatnonzero(at_the_ends(surplus & (sureness < BEYOND_DOUBT))):
                line.decoded.labels[at], own[at] = NOT_A_LETTER, True
    elif guide and not guide.optional:
        chosen = [line.agrees for line in verdicts]
    is_new = _new_signs(model)
    for own, scored, line in zip(chosen, lines, read, strict=True):
        own &= ~_hides_a_new_sign(line.decoded, scored.outputs, is_new, model)
        # Context and an edition both want a letter where the stroke is, and the network would learn
        # to see it.
        own[-1:] &= not may_end_in_a_stroke(
            line.decoded.labels, line.inked, STROKE_INK_TO_WITHHOLD, model
        )
    return [_labelled(*parts, model) for parts in zip(lines, read, chosen, strict=True)]


def _new_signs(model: Model) -> Array:
    """Which of its labels the scholar has taught and the corpus lacks."""
    context = Context(model, 1.0)
    return np.array([context.run(0, [x]) < UNHEARD_OF for x in model.labels]) & (model.counts > 0)


def _hides_a_new_sign(read: Decoded, outputs: Array, is_new: Array, model: Model) -> Array:
    """Which letters look like a new sign. Context always overrules one, and that must not be
    learned."""
    scores = scores_near(outputs, stops_at(read.columns, outputs)) * is_new
    is_other = np.array(model.labels)[scores.argmax(axis=1)] != np.array(read.labels, str)
    return is_other & (scores.max(axis=1) > PLAINLY_THERE)


def reading_of(passage: Passage, model: Model) -> list[list[str]]:
    """Read a `passage` with a `model` and the usual context, and return each line's labels."""
    lattices, choices = best_paths(_scored(passage, model), model, DEFAULT_CONTEXT)
    return [[x.labels[at] for at in y.read] for x, y in zip(lattices, choices, strict=True)]


def _is_hard(passage: Passage, model: Model) -> bool:
    """Whether its page was read with a second look."""
    seen = [image for image, _ in passage if image.second_look is not None]
    return bool(seen) and takes_second_look(model) and script_of(seen) is Script.GREEK


def _scored(passage: Passage, model: Model) -> list[OpenLine]:
    images = [image for image, _ in passage]
    outputs = score_in_groups(len(images), lambda group: score(images[group], model), threaded_map)
    if _is_hard(passage, model):
        outputs = [with_second_look(*pair, model) for pair in zip(images, outputs, strict=True)]
    return list(map(OpenLine, images, outputs, (fixed for _, fixed in passage)))


def surest(lines: Sequence[ReadLine], share: float) -> list[Array]:
    """Flag the surest `share` of the letters of these `lines`. It is taken of each label, so that
    the letters which read worst are learned too."""
    sureness = np.concatenate([line.risks.confidences for line in lines])
    labels = np.array([label for line in lines for label in line.decoded.labels])
    counts = [len(line.decoded.labels) for line in lines]
    is_legible = [
        line.risks.wrong.sum() < ILLEGIBLE * n for line, n in zip(lines, counts, strict=True)
    ]
    is_sure = (sureness > LEAST_CONFIDENCE) & np.repeat(is_legible, counts)
    is_end = np.concatenate([np.isin(np.arange(n), (0, n - 1)) for n in counts])
    is_sure &= ~is_end | (sureness > LEAST_AT_AN_END)
    for label in set(labels.tolist()):
        own = labels == label
        least = min(np.quantile(x, 1 - share) for x in (sureness[own], sureness))
        is_sure[own] &= sureness[own] >= least
    return np.split(is_sure, np.cumsum(counts)[:-1])


def _read(lines: Sequence[OpenLine], model: Model, context: float) -> list[ReadLine]:
    found = decode_passage(lines, model, context)
    chances = risks([evidence for _, evidence in found], model, bool(model.language))
    return [
        ReadLine(x, own, y.letters[:, INKED]) for (x, y), own in zip(found, chances, strict=True)
    ]


def _labelled(line: OpenLine, read: ReadLine, chosen: Array, model: Model) -> LabelledLine:
    found, ink = read.decoded, line.image.strip.ink
    said = {glyph.column: glyph.teaches for glyph in line.fixed}
    places = zip(found.columns.tolist(), found.labels, chosen.tolist(), strict=True)
    learnable = {*model.labels, NOT_A_LETTER}
    glyphs = [(x, label, said.get(x, own) and label in learnable) for x, label, own in places]
    if not any(known for _, _, known in glyphs):
        return LabelledLine(ink, found.columns, tuple(found.labels), np.zeros(len(glyphs), bool))
    edges = np.concatenate([found.columns[:1] - 40, found.columns, found.columns[-1:] + 40])
    slots = ((edges[1:] + edges[:-1]) / 2)[read.risks.missing > PERHAPS_MISSING]
    glyphs += [(column, UNLABELLED, False) for column in slots.tolist()]
    # What the scholar has called a gap may hold letters.
    unread = [x for x in line.fixed if x.label not in model.index and not x.teaches]
    glyphs += [
        (column, UNLABELLED, False)
        for x in unread
        for column in x.column + np.arange(-0.5, 0.51, min(1, 24 / max(x.width, 1))) * x.width
    ]
    centres, labels, known = zip(*sorted(glyphs), strict=True)
    labelled = LabelledLine(ink, np.array(centres), labels, np.array(known), is_complete=True)
    return with_signs(labelled, line.outputs, model)


def with_signs(line: LabelledLine, outputs: Array, model: Model) -> LabelledLine:
    """Add to a `line` the points and fillers that a `model`'s `outputs` show between its glyphs.

    Readings and transcriptions leave them out, and would teach a model to see none.
    """
    glyphs = list(zip(line.centres.tolist(), line.labels, line.known.tolist(), strict=True))
    stops, kinds = peaks(outputs[:, FIRST_LABEL:] * model.is_punctuation, LEAST_PUNCTUATION)
    for column, kind in zip((STEP * stops).tolist(), kinds.tolist(), strict=True):
        apart, _, known = min((abs(column - x), label, known) for x, label, known in glyphs)
        if apart > 7:
            glyphs.append((column, model.labels[kind], known and apart < 40))
    centres, labels, known = zip(*sorted(glyphs), strict=True)
    return replace(
        line,
        centres=np.array(centres),
        labels=labels,
        known=np.array(known),
        ids=(),
        checked_marks=(),
    )
