"""Labelled lines from plain transcriptions, with no box drawn.

Letters are first spread evenly over their lines. A small model learns from that, the letters move
to where it sees them, and so on until they settle. Each line is scored by a model that never saw
it, so mistakes are not learned by heart, and a transcription of the wrong page is found out.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from uncial.alignment import matching
from uncial.arrays import Array
from uncial.classifiers.machine import Kernel
from uncial.classifiers.solver import fit_machine
from uncial.document.alphabet import Alphabet
from uncial.document.text import TextLine
from uncial.features.windows import STEP, direction_cells, windows
from uncial.layout.strips import INK_START
from uncial.learning.labelled_lines import LabelledLine, fit_spacing, nominal_widths
from uncial.learning.own_labels import reading_of
from uncial.learning.training import Settings, fit_basis, train, why_untrainable
from uncial.progress import Progress, silent
from uncial.reading.forced_alignment import SQUEEZED, align, spread
from uncial.reading.line_image import LineImage
from uncial.reading.model import FIRST_LABEL, Model

# How far from a letter's centre its score should reach in each round, in strip pixels.
SPREADS = (4.5, 4.0, 3.2, 2.7)
ENDINGS = Settings(rank=80, gamma=1.0, landmarks=1200, letters=9000, composed=0.6)
FOLDS = 3
RANK = 56
LANDMARKS = 600
MOST_WINDOWS = 7000
# Unrelated lines of one language are about a fifth alike.
CHANCE_SIMILARITY = 0.3
LEAST_PAGE_SIMILARITY, ALMOST = 0.42, 0.2
# A full reading leans towards the language, and so is more like a wrong text than a rough one is.
LEAST_READ_SIMILARITY, FEWEST_READ_LINES = 0.5, 4
# A model that reads so well places rare letters better than one learned from the page could.
GOOD_SIMILARITY = 0.6


@dataclass
class TranscribedPage:
    """The strips of a page's main lines, which of them head a column, and the page's text.
    If it `is_paired`, each strip is known to hold the line of text at the same place."""

    name: str
    inks: list[Array]
    column_tops: Array
    text: list[TextLine]
    is_paired: bool = False

    @property
    def known_pairs(self) -> list[matching.Pair]:
        return [(at, at) for at in range(len(self.text))] if self.is_paired else []


@dataclass
class Alignment:
    """`labelled_lines` by (line of the page, line of the text); `similarity` is how well the
    matched lines, as read without having been learned, agree with the text."""

    labelled_lines: dict[matching.Pair, LabelledLine] = field(default_factory=dict)
    similarity: float = 0.0

    @property
    def is_credible(self) -> bool:
        return self.similarity >= LEAST_PAGE_SIMILARITY


def align_pages(
    pages: Sequence[TranscribedPage],
    alphabet: Alphabet,
    base: Model | None = None,
    progress: Progress = silent,
) -> list[Alignment]:
    """Find every letter of some transcriptions on their strips, for training.

    Args:
        pages: They are aligned together, so each helps the others.
        alphabet: Gives the first guess at the letters' widths.
        base: Its reading gives the first alignment. That stands if it is good, or if the text is
            too short to learn a better one from.
        progress: Is told how far the work is, and may raise Cancelled.

    Returns:
        One alignment for each page. One that is not `is_credible` must not be learned from.
    """
    if base is None:
        return _learned(pages, alphabet, None, progress)
    first = [align_by(page, base) for page in pages]
    if all(alignment.similarity > GOOD_SIMILARITY for alignment in first):
        return first
    learned = _learned(pages, alphabet, first, progress)
    return [
        new if new.is_credible else _as_read(page, old, base)
        for page, old, new in zip(pages, first, learned, strict=True)
    ]


def _as_read(page: TranscribedPage, rough: Alignment, model: Model) -> Alignment:
    """A text that almost fits the rough reading of a worn page is tried against a full one."""
    if rough.is_credible or rough.similarity < ALMOST:
        return rough
    readings = reading_of([(LineImage.of_ink(ink), ()) for ink in page.inks], model)
    return align_by_readings(page, model, readings) or rough


def align_by_readings(
    page: TranscribedPage, model: Model, readings: Sequence[Sequence[str]]
) -> Alignment | None:
    """Align a `page` with a `model`, matching its lines by their full `readings`.

    The result is None unless those show that the text is this page's.
    """
    if len(readings) != len(page.inks) or min(len(readings), len(page.text)) < FEWEST_READ_LINES:
        return None
    found = align_by(page, model, readings)
    return found if found.similarity >= LEAST_READ_SIMILARITY else None


def _learned(
    pages: Sequence[TranscribedPage],
    alphabet: Alphabet,
    first: list[Alignment] | None,
    progress: Progress,
) -> list[Alignment]:
    labels = sorted({label for page in pages for line in page.text for label in line.labels})
    expected = nominal_widths(alphabet, labels)
    widths = dict(zip(labels, expected.tolist(), strict=True))
    alignments = first or [_by_length(page, widths) for page in pages]
    random = np.random.default_rng(0)
    cells = [[direction_cells(ink) for ink in page.inks] for page in pages]
    everything = [line for lines in cells for line in lines]
    share = min(1.0, MOST_WINDOWS / sum(map(len, everything)))
    some = [windows(c, np.flatnonzero(random.random(len(c)) < share)) for c in everything]
    basis = fit_basis(np.concatenate(some), RANK)
    coefficients = [[basis(windows(line)) for line in lines] for lines in cells]
    for turn, reach in enumerate(SPREADS):
        progress(turn / len(SPREADS), "Aligning the transcription")
        # Lines are matched by their letters only once the model can read a little.
        keep_pairs = turn < 2
        taught = [
            a if keep_pairs or turn == 2 or a.is_credible else Alignment() for a in alignments
        ]
        if not any(alignment.labelled_lines for alignment in taught):
            taught = alignments
        labelled_lines = [
            labelled for alignment in taught for labelled in alignment.labelled_lines.values()
        ]
        fitted, offsets = fit_spacing(labelled_lines, labels, expected)
        widths = dict(zip(labels, fitted.tolist(), strict=True))
        score = _cross_fitted(taught, coefficients, labels, offsets, reach, random)
        alignments = [
            _realigned(
                page,
                [score(index, line) for index, line in enumerate(lines)],
                widths,
                list(alignment.labelled_lines) if keep_pairs else None,
            )
            for page, lines, alignment in zip(pages, coefficients, alignments, strict=True)
        ]
    labelled_lines = [x for a in alignments if a.is_credible for x in a.labelled_lines.values()]
    # Shrunken endings are where the rounds above go wrong, so the last model learns only
    # endings that it pieces together itself.
    labelled_lines = [
        replace(x, known=np.arange(-len(x.known), 0) < -SQUEEZED) for x in labelled_lines
    ]
    if why_untrainable(labelled_lines):
        return alignments
    model = train(labelled_lines, alphabet, ENDINGS)
    return [
        replace(align_by(page, model), similarity=before.similarity)
        for page, before in zip(pages, alignments, strict=True)
    ]


def _labelled_line(page: TranscribedPage, pair: matching.Pair, centres: Array) -> LabelledLine:
    line = page.text[pair[1]]
    known = np.ones(len(centres), bool)
    return LabelledLine(page.inks[pair[0]], centres, line.labels, known, page.name)


def _by_length(page: TranscribedPage, widths: dict[str, float]) -> Alignment:
    rows = [np.array([widths[label] for label in line.labels]) for line in page.text]
    pairs = page.known_pairs or matching.by_length(
        np.array([max(ink.shape[1] - 2 * INK_START, 1) for ink in page.inks]),
        np.array([row.sum() for row in rows]),
        page.column_tops,
        np.array([line.starts_column for line in page.text]),
    )
    return Alignment(
        {
            (i, j): _labelled_line(page, (i, j), spread(rows[j], page.inks[i].shape[1]))
            for i, j in pairs
        }
    )


def align_by(
    page: TranscribedPage, model: Model, readings: Sequence[Sequence[str]] = ()
) -> Alignment:
    """Align a `page` by a `model`'s scores. Its lines are matched by their `readings`, or else by
    rough ones from those scores."""
    labels = dict.fromkeys([*model.labels, *(x for line in page.text for x in line.labels)])
    unknown = (0, 0), (0, len(labels) - len(model.labels))
    scores = [np.pad(model.scan(ink)[:, FIRST_LABEL:], unknown) for ink in page.inks]
    widths = {label: model.width_of(label) for label in labels}
    return _realigned(page, scores, widths, None, readings)


def _cross_fitted(
    alignments: list[Alignment],
    coefficients: list[list[Array]],
    labels: list[str],
    offsets: Array,
    reach: float,
    random: np.random.Generator,
) -> Callable[[int, Array], Array]:
    """A function that scores a line, given its number on the page, by a model that never saw it."""
    features, targets, folds = [], [], []
    for alignment, lines in zip(alignments, coefficients, strict=True):
        for (index, _), labelled in alignment.labelled_lines.items():
            kinds = [labels.index(label) for label in labelled.labels]
            distances = (
                np.arange(len(lines[index]))[:, None] * STEP - labelled.centres - offsets[kinds]
            )
            features.append(lines[index])
            targets.append(np.exp(-0.5 * (distances / reach) ** 2) @ np.eye(len(labels))[kinds])
            folds.append(np.full(len(distances), index % FOLDS))
    if not features:
        return lambda index, line: np.zeros((len(line), len(labels)))
    points, wanted, fold_of = map(np.concatenate, (features, targets, folds))
    odds = 0.15 + wanted.max(axis=1)
    machines = []
    for fold in range(FOLDS):
        others = np.flatnonzero((fold_of != fold) | (fold_of == fold).all())
        chances = odds[others] / odds[others].sum()
        chosen = random.choice(others, min(MOST_WINDOWS, len(others) // 2), False, chances)
        landmarks = points[chosen[:LANDMARKS]]
        machines.append(fit_machine(points[chosen], wanted[chosen], landmarks, Kernel(), 0.5))
    return lambda index, line: machines[index % FOLDS](line)


def _realigned(
    page: TranscribedPage,
    scores: list[Array],
    widths: dict[str, float],
    pairs: list[matching.Pair] | None,
    readings: Sequence[Sequence[str]] = (),
) -> Alignment:
    labels = list(widths)
    alike = np.zeros((len(scores), len(page.text)))
    if pairs is None:
        readings = readings or [_rough_reading(line, widths) for line in scores]
        alike = matching.similarities(readings, [line.labels for line in page.text])
        pairs = page.known_pairs or _filled(matching.in_order(alike - CHANCE_SIMILARITY))
    labelled_lines = {}
    for i, j in pairs:
        row = page.text[j].labels
        kinds = [labels.index(label) for label in row]
        centres = align(
            scores[i][:, kinds], np.array([widths[label] for label in row]), page.inks[i]
        )
        labelled_lines[i, j] = _labelled_line(page, (i, j), centres)
    similarity = sum(float(alike[pair]) for pair in pairs) / min(alike.shape)
    return Alignment(labelled_lines, similarity)


def _filled(pairs: list[matching.Pair]) -> list[matching.Pair]:
    """Add a hard line or two that lie between matched ones on both the page and the text."""
    filled = list(pairs)
    for (i, j), (next_i, next_j) in pairwise(pairs):
        if next_i - i == next_j - j <= 3:
            filled += [(i + step, j + step) for step in range(1, next_i - i)]
    return sorted(filled)


def _rough_reading(scores: Array, widths: dict[str, float]) -> list[str]:
    """The strongest peaks that do not overlap."""
    labels, room = list(widths), 0.36 * np.array(list(widths.values())) / STEP
    strength, kinds = scores.max(axis=1), scores.argmax(axis=1)
    middle = strength[1:-1]
    peaks = 1 + np.flatnonzero(
        (middle > 0.12) & (middle >= strength[2:]) & (middle > strength[:-2])
    )
    taken: list[tuple[int, float]] = []
    for stop in peaks[np.argsort(-strength[peaks])].tolist():
        own = float(room[kinds[stop]])
        if all(abs(stop - other) > own + theirs for other, theirs in taken):
            taken.append((stop, own))
    return [labels[kinds[stop]] for stop, _ in sorted(taken)]
