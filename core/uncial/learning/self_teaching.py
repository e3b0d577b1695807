"""Self-training: a hand is learned from the surer part of its own reading, with no labels."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.machine import Kernel
from uncial.document.page import Page
from uncial.features.windows import STEP, scanned_stops
from uncial.learning.adapt import Effort, corrected
from uncial.learning.distort import distorted
from uncial.learning.examples import Examples, Sampler
from uncial.learning.labelled_lines import LabelledLine, fit_spacing
from uncial.progress import Progress, silent, ticking
from uncial.reading.confidence import Risks, risks
from uncial.reading.glyphs import Decoded
from uncial.reading.lattice import Fixed
from uncial.reading.line_image import LineImage, score
from uncial.reading.model import Model
from uncial.reading.passage import OpenLine, decode_passage
from uncial.reading.reader import PageReader
from uncial.reading.remarks import MOSTLY_UNREAD, unread_share

# The share of the letters that is trusted in each round, and the confidence that each must have.
SHARES, LEAST_CONFIDENCE = (0.6, 0.75, 0.9), 0.3
# More than in a reading, so that a form which is always misread does not confirm itself.
TEACHING_CONTEXT = 0.4
EFFORT = Effort(landmarks=900, anchors=1200, kernel=Kernel("rbf", 1.6), penalty=0.15)
# The last round also learns from so many worn copies of each line, and has a landmark for every so
# many letters.
COPIES, LETTERS_TO_A_LANDMARK, MOST_LANDMARKS = 2, 2.5, 2400
# The share of the last machine's say that is kept: it has learned its own mistakes too.
TRUST = 0.75
MOST_EXAMPLES, MOST_PAGES = 120_000, 12
LINES_AT_ONCE = 9

# The lines of one page in reading order, each with the glyphs that the scholar has fixed.
Passage = Sequence[tuple[LineImage, Sequence[Fixed]]]


class ReadLine(NamedTuple):
    decoded: Decoded
    risks: Risks


# Given a passage's reading and a share to trust: which of each line's letters to learn from.
Chooser = Callable[[Sequence[ReadLine], float], list[Array]]


def can_teach_itself(page: Page) -> bool:
    """A page that is mostly gaps would only teach the model to find Greek in anything."""
    return bool(page.main_lines) and not page.is_text_only and unread_share(page) < MOSTLY_UNREAD


def passage_of(page: Page, reader: PageReader) -> Passage:
    return [(reader.image(line), reader.image(line).fixed(line)) for line in page.main_lines]


def surest(lines: Sequence[ReadLine], share: float) -> list[Array]:
    """That share of each label, so that the letters which read worst are learned too."""
    sureness = np.concatenate([line.risks.confidences for line in lines])
    labels = np.array([label for line in lines for label in line.decoded.labels])
    is_sure = sureness > LEAST_CONFIDENCE
    for label in set(labels.tolist()):
        own = labels == label
        least = min(np.quantile(x, 1 - share) for x in (sureness[own], sureness))
        is_sure[own] &= sureness[own] >= least
    return np.split(is_sure, np.cumsum([len(line.decoded.labels) for line in lines])[:-1])


def self_taught(
    model: Model,
    passages: Sequence[Passage],
    progress: Progress = silent,
    choose: Chooser | None = None,
) -> tuple[Model, list[int]]:
    """The model with one more machine and this hand's spacing, and the number of letters that each
    passage gave. Each round reads with the last one's model but teaches the given one, so that an
    early mistake can be forgotten. The model's counts of examples stay as they are."""
    taught, counts = replace(model, letter_classifier=None), [0] * len(passages)
    for number, share in enumerate(SHARES):
        with ticking(progress, number / len(SHARES), "Learning this hand"):
            lines, images = [], []
            for at, passage in enumerate(passages):
                read = _read(passage, taught)
                chosen = (choose or surest)(read, share)
                counts[at] = sum(int(known.sum()) for known in chosen)
                for (image, _), (found, _), known in zip(passage, read, chosen, strict=True):
                    if (known := known | found.is_fixed).any():
                        labels = tuple(found.labels)
                        lines.append(LabelledLine(image.strip.ink, found.columns, labels, known))
                        images.append(image)
            if not any(counts):
                return model, counts
            taught = _taught(
                replace(model, letter_classifier=None), lines, images, share == SHARES[-1]
            )
    *earlier, own = taught.machines
    machines = (*earlier, replace(own, weights=own.weights * np.float32(TRUST)))
    return replace(taught, machines=machines, letter_classifier=model.letter_classifier), counts


def _read(passage: Passage, model: Model) -> list[ReadLine]:
    (images, fixed), outputs = zip(*passage, strict=True), []
    for start in range(0, len(images), LINES_AT_ONCE):
        outputs += score(images[start : start + LINES_AT_ONCE], model)
    found = decode_passage(list(map(OpenLine, images, outputs, fixed)), model, TEACHING_CONTEXT)
    chances = risks([evidence for _, evidence in found], model, bool(model.language))
    return [ReadLine(decoded, own) for (decoded, _), own in zip(found, chances, strict=True)]


def _taught(
    model: Model, lines: Sequence[LabelledLine], images: Sequence[LineImage], is_last: bool
) -> Model:
    lines = [replace(x, known=x.known & np.isin(x.labels, model.labels)) for x in lines]
    widths, _ = fit_spacing(lines, model.labels, model.widths)
    by_label = dict(zip(model.labels, widths.tolist(), strict=True))
    sampler, random = (
        Sampler(by_label, model.alphabet, model.basis.features),
        np.random.default_rng(0),
    )

    def examples_of(line: LabelledLine, coefficients: Array) -> Examples:
        columns = STEP * scanned_stops(line.ink)
        is_known = sampler.is_accounted_for(line, columns)
        return Examples(coefficients[is_known], sampler.targets(line, columns[is_known]))

    parts, effort = list(map(examples_of, lines, (x.coefficients for x in images))), EFFORT
    if is_last:
        copies = min(COPIES, MOST_EXAMPLES / max(sum(len(x.targets) for x in parts), 1) - 1)
        order = random.permutation(COPIES * len(lines))[: max(0, int(copies * len(lines)))]
        for start in range(0, len(order), LINES_AT_ONCE):
            worn = [distorted(lines[at // COPIES], random) for at in order[start:][:LINES_AT_ONCE]]
            parts += map(examples_of, worn, model.basis.scan([line.ink for line in worn]))
        landmarks = sum(line.known.sum() for line in lines) / LETTERS_TO_A_LANDMARK
        effort = replace(
            EFFORT, landmarks=int(np.clip(landmarks, EFFORT.landmarks, MOST_LANDMARKS))
        )
    examples = Examples.joined(parts)
    kept = random.permutation(len(examples.features))[:MOST_EXAMPLES]
    model = corrected(
        model, Examples(examples.features[kept], examples.targets[kept]), effort, random
    )
    return replace(model, widths=widths)
