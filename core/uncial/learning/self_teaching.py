"""Self-training: one more SVM learns a hand from the model's own labels, in a few seconds."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.machine import Kernel
from uncial.features.windows import STEP, scanned_stops
from uncial.learning.adapt import Effort, fit_residuals
from uncial.learning.distort import distorted
from uncial.learning.examples import Examples, Sampler
from uncial.learning.labelled_lines import LabelledLine, fit_spacing
from uncial.learning.own_labels import Guide, Passage, own_labels
from uncial.progress import Progress, silent, ticking
from uncial.reading.legibility import SAMPLE_LINES, way_to_read
from uncial.reading.line_image import LINES_AT_ONCE
from uncial.reading.model import Model

# The share of the letters that is trusted in each round.
SHARES = 0.6, 0.75, 0.9
EFFORT = Effort(landmarks=900, anchors=1200, kernel=Kernel("rbf", 1.6), penalty=0.15)
# The last round also learns from so many worn copies of each line, and has a landmark for every so
# many letters.
COPIES, LETTERS_TO_A_LANDMARK, MOST_LANDMARKS = 2, 2.5, 2400
# The share of the last machine's output that is kept: it has learned its own mistakes too.
TRUST = 0.75
MOST_EXAMPLES = 120_000


def self_taught(
    model: Model,
    passages: Sequence[Passage],
    progress: Progress = silent,
    guide: Guide | None = None,
    rounds: int = len(SHARES),
) -> Model:
    """Learn a hand from the model's own labels. Its counts of examples stay as they are.

    Each round reads with the last round's model but teaches the given one, so that an early mistake
    can be forgotten.

    Args:
        model: It is not changed.
        passages: One for each page, from `passage_of`.
        progress: Is told how far the work is, and may raise Cancelled.
        guide: An edition that helps to choose the letters.
        rounds: How many of the SHARES to go through.

    Returns:
        The model with one more machine and this hand's spacing; or the very same model, if no
        letter could be learned from.
    """
    taught = plain = replace(model, letter_classifier=None)
    passages = [passage for passage in passages if _is_upright(passage, model)]
    for number, share in enumerate(SHARES[:rounds]):
        lines, coefficients = [], []
        for done, passage in enumerate(passages):
            with ticking(progress, (number + done / len(passages)) / rounds, "Learning this hand"):
                labelled = own_labels(passage, taught, share, guide)
            for line, (image, _) in zip(labelled, passage, strict=True):
                if line.known.any():
                    lines.append(line)
                    coefficients.append(image.coefficients)
        if not lines:
            return model
        with ticking(progress, (number + 1) / rounds, "Learning this hand"):
            taught = _taught(plain, lines, coefficients, share == SHARES[-1])
    *earlier, own = taught.machines
    machines = (*earlier, replace(own, weights=own.weights * np.float32(TRUST)))
    return replace(taught, machines=machines, letter_classifier=model.letter_classifier)


def _is_upright(passage: Passage, model: Model) -> bool:
    """A page that is held the wrong way round still looks enough like Greek to be learned."""
    sample = [image for image, _ in passage[:: len(passage) // SAMPLE_LINES + 1]]
    return bool(sample) and not any(way_to_read(sample, model)[0])


def _taught(
    model: Model, lines: Sequence[LabelledLine], coefficients: Sequence[Array], is_last: bool
) -> Model:
    widths, _ = fit_spacing(lines, model.labels, model.widths)
    by_label = dict(zip(model.labels, widths.tolist(), strict=True))
    sampler = Sampler(by_label, model.alphabet, model.basis.features)
    random = np.random.default_rng(0)

    def examples_of(line: LabelledLine, points: Array) -> Examples:
        columns = STEP * scanned_stops(line.ink)
        is_known = sampler.is_accounted_for(line, columns)
        return Examples(points[is_known], sampler.targets(line, columns[is_known]))

    parts, effort = list(map(examples_of, lines, coefficients)), EFFORT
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
    points, targets = Examples.joined(parts)
    kept = random.permutation(len(points))[: MOST_EXAMPLES if is_last else MOST_EXAMPLES // 3]
    changes = Examples(points[kept], targets[kept] - model.outputs(points[kept]))
    return replace(fit_residuals(model, changes, effort, random), widths=widths)
