"""From a decoded line to its glyphs: letters with all their details, punctuation and gaps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.document.alphabet import FILLER, POINT
from uncial.document.checks import heirs_of, with_checks_from
from uncial.document.page import NO_BOX, Alternative, Glyph, Line, new_id
from uncial.features.windows import STEP
from uncial.reading.boxes import fit_boxes
from uncial.reading.confidence import Risks, alternatives
from uncial.reading.decode import ContextFit
from uncial.reading.evidence import Evidence, scores_near, stops_at
from uncial.reading.gaps import find_gaps
from uncial.reading.lattice import Fixed, clear_of, peaks
from uncial.reading.line_image import LineImage
from uncial.reading.model import FIRST_LABEL, Model

LEAST_PUNCTUATION = 0.4
# In pitches: how far a letter may move and keep what was said of its marks.
CHECKS_REACH = 0.5
# The confidence of a letter that is no longer read, and stays for what was said of it.
UNSUPPORTED = 0.5
NO_ALTERNATIVES: tuple[Alternative, ...] = ()


class Opinion(NamedTuple):
    confidence: float
    alternatives: tuple[Alternative, ...]


@dataclass(frozen=True)
class Decoded:
    """The letters chosen on a line. `is_fixed` tells which were there already, and `opinions` are
    a chosen method's of the letters that it has labelled."""

    columns: Array
    labels: list[str]
    is_fixed: Array
    fit: ContextFit
    opinions: Sequence[Opinion | None] = ()


class Judged(NamedTuple):
    """What is known of a decoded line's letters, and which of them are `given_up` as gaps."""

    evidence: Evidence
    risks: Risks
    given_up: Array


def make_glyphs(
    line: Line,
    image: LineImage,
    outputs: Array,
    decoded: Decoded,
    judged: Judged,
    model: Model,
    text_only: bool,
) -> tuple[Glyph, ...]:
    """The line's glyphs in order, as yet without marks, points and fillers."""
    columns, labels = decoded.columns, decoded.labels
    sureness, is_shown = judged.risks.confidences, decoded.is_fixed | ~judged.given_up
    anchors = image.strip.anchors(columns)
    if text_only:
        boxes, ranked = [NO_BOX] * len(labels), [NO_ALTERNATIVES] * len(labels)
    else:
        boxes = fit_boxes(image.strip, columns, labels, model, image.page_size)
        ranked = alternatives(scores_near(outputs, stops_at(columns, outputs)), model)
    for at, opinion in enumerate(decoded.opinions):
        if opinion:
            sureness[at], ranked[at] = opinion
    glyphs = [
        Glyph(
            boxes[i],
            anchors[i],
            label,
            confidence=sureness[i],
            alternatives=ranked[i],
        )
        for i, label in enumerate(labels)
        if is_shown[i] and not decoded.is_fixed[i]
    ]
    reaches = model.reaches[[model.index.get(label, -1) for label in labels]]
    letters = list(map(Fixed, columns, labels, 2.4 * reaches))
    fixed = image.fixed(line)
    points = _punctuation(image, outputs, letters + fixed, model) if is_shown.any() else []
    gaps = find_gaps(image, judged.evidence, judged.risks, is_shown, fixed)
    glyphs += gaps + [x for x in points if not any(_is_within(x, gap) for gap in gaps)]
    return line.in_order([*glyphs, *(glyph for glyph in line.glyphs if glyph.is_fixed)])


def _is_within(glyph: Glyph, gap: Glyph) -> bool:
    return gap.box.left < glyph.anchor[0] < gap.box.right


def _punctuation(image: LineImage, outputs: Array, taken: list[Fixed], model: Model) -> list[Glyph]:
    """Signs of the alphabet's own. Points and fillers are read with the marks."""
    is_own = model.is_punctuation & [label not in (POINT, FILLER) for label in model.labels]
    scores = outputs[:, FIRST_LABEL:] * is_own
    if scores.max() <= LEAST_PUNCTUATION:
        return []
    stops, kinds = peaks(scores, LEAST_PUNCTUATION)
    found = []
    for at in np.argsort(-scores[stops, kinds]).tolist():
        stop, label = stops[at : at + 1], model.labels[kinds[at]]
        if clear_of(stop * STEP, taken)[0]:
            taken.append(Fixed(float(stop[0] * STEP), label, 20))
            box = fit_boxes(image.strip, stop * STEP, [label], model, image.page_size)[0]
            ranked = alternatives(scores_near(outputs, stop), model)[0]
            sureness = dict(ranked).get(label, 0.0)
            anchor = image.strip.anchors(stop * STEP)[0]
            found.append(Glyph(box, anchor, label, confidence=sureness, alternatives=ranked))
    return found


def with_old_ids(glyphs: list[Glyph], line: Line) -> list[Glyph]:
    """New predictions for the line. Each old one passes its id, with its checked marks and said
    word break, to the nearest new one and to no other. If nothing can take those, it stays, as a
    doubtful letter, after the others."""
    old = [glyph for glyph in line.glyphs if not glyph.is_fixed]
    givers = [glyph for glyph in old if glyph.checked]
    heirs = heirs_of(givers, glyphs, CHECKS_REACH * line.pitch)
    taken = {
        at: replace(with_checks_from(givers[source], glyphs[at]), id=givers[source].id)
        for source, at in heirs.items()
    }
    rest = [glyph for at, glyph in enumerate(glyphs) if at not in taken]
    others = iter(_with_ids_of([glyph for glyph in old if not glyph.checked], rest, line))
    return [taken.get(at) or next(others) for at in range(len(glyphs))] + [
        replace(giver, confidence=min(giver.confidence, UNSUPPORTED))
        for source, giver in enumerate(givers)
        if source not in heirs
    ]


def _with_ids_of(old: list[Glyph], glyphs: list[Glyph], line: Line) -> list[Glyph]:
    if not old or not glyphs:
        return glyphs
    apart = np.array([g.anchor for g in glyphs])[:, None] - np.array([g.anchor for g in old])
    distances = np.hypot(apart[..., 0], apart[..., 1])
    nearest, nearest_new = distances.argmin(axis=1), distances.argmin(axis=0)
    is_heir = (nearest_new[nearest] == np.arange(len(glyphs))) & (
        distances.min(axis=1) < line.pitch / 3
    )
    return [
        replace(glyph, id=old[j].id if inherits else new_id())
        for glyph, j, inherits in zip(glyphs, nearest, is_heir, strict=True)
    ]
