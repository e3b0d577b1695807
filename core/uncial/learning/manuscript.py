"""Learning a manuscript: in rounds, the model labels its pages, the network is tuned to those
labels and to the scholar's, and the SVD and SVM are fitted anew.

After Xie et al., "Self-training with Noisy Student improves ImageNet classification", 2020.
"""

from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np

from uncial.learning.adapt import adapt, with_residual_svm
from uncial.learning.cross_validation import confusion, judge
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.own_labels import Guide, Passage, own_labels, with_signs
from uncial.learning.rehearsal import Rehearsal
from uncial.learning.self_teaching import self_taught
from uncial.learning.training import Settings
from uncial.learning.tuning import TuningLines, refit_svm, tune_network
from uncial.progress import Progress, part_of, silent, ticking
from uncial.reading.model import Model
from uncial.reading.passage import STROKE_INK_TO_DROP

# The share of the letters that is trusted in each round.
SHARES = 0.9, 0.95, 0.97, 0.98
# By the number of letters on the pages: the steps of each round, and the letters that the last SVM
# is shown.
LETTERS, STEPS, SHOWN = (
    (200, 3000, 20_000, 50_000),
    (8, 80, 150, 250),
    (2000, 14_000, 36_000, 60_000),
)
# The SVMs of the earlier rounds only label, and are shown this share of that.
ROUGH = 0.3
LEAST_LANDMARKS = 1200
# With fewer letters there is too little to tune a network on.
FEWEST_LETTERS = 200
JUDGED_LINES = 150
# A letter that is dropped costs a label nothing, and a reading as much as one that is invented.
# And a tuned network has seen so many final strokes where a letter is due that it may read one.
IN_READING = {"spread": 0.3, "bonus": 0.85, "stroke_ink": STROKE_INK_TO_DROP}
# In the provenance of a tuned model.
CONFUSION, TUNED_ON = "own confusion", "letters tuned on"


def learn_manuscript(
    base: Model,
    passages: Sequence[Passage],
    checked: Sequence[LabelledLine] = (),
    guide: Guide | None = None,
    progress: Progress = silent,
) -> Model:
    """Learn a hand as well as it can be learned.

    Args:
        base: The model to start from. If it has no network, or these letters are few beside
            those that it knows, only further SVMs are learned.
        passages: Lines for the model to label itself.
        checked: Lines that the scholar has labelled. They count for more, and have the last word.
        guide: An edition that helps with the labels. It never helps the finished model to read.
        progress: It may raise Cancelled.

    Returns:
        A new model; or `base` itself, if there was nothing to learn from.
    """
    checked = [line for line in checked if line.known.any()]
    start = replace(
        adapt(base, checked, progress=part_of(progress, 0, 0.03)), letter_classifier=None
    )
    letters = sum(int(line.known.sum()) for line in checked)
    letters += sum(image.strip.length // 36 for passage in passages for image, _ in passage)
    if not _is_worth_tuning(base, passages, checked, letters):
        model = self_taught(start, passages, part_of(progress, 0.03, 0.95), guide)
    else:
        model = _in_rounds(start, passages, checked, guide, letters, part_of(progress, 0.03, 0.95))
    if model is start and not checked:
        return base
    if model is not start:
        model = with_residual_svm(model, checked, progress=part_of(progress, 0.95, 1))
    return replace(model, held_out={}, letter_classifier=base.letter_classifier)


def _is_worth_tuning(
    base: Model, passages: Sequence[Passage], checked: Sequence[LabelledLine], letters: int
) -> bool:
    """A new SVM knows only these letters and the rehearsal, so it must not take the place of one
    that knows much more."""
    known = base.provenance.get(TUNED_ON, 0)
    if not Rehearsal(base).has_scribes:
        known = max(known, base.counts.sum())
    labels = {label for line in checked for _, label in line.examples()}
    is_varied = any(passages) or 3 * len(labels) > len(base.labels)
    has_network = base.basis.features.network is not None
    return has_network and is_varied and letters >= max(FEWEST_LETTERS, known / 2)


def _in_rounds(
    start: Model,
    passages: Sequence[Passage],
    checked: Sequence[LabelledLine],
    guide: Guide | None,
    letters: int,
    progress: Progress,
) -> Model:
    # A network that began from the first reading would keep a new hand's steady misreadings.
    model = self_taught(start, passages, part_of(progress, 0, 0.1), guide, rounds=1)
    if model is start and not checked:
        return start
    with ticking(progress, 0.1, "Learning this hand"):
        checked = [with_signs(line, start.scan(line.ink), start) for line in checked]
    steps, shown = (round(np.interp(letters, LETTERS, x)) for x in (STEPS, SHOWN))
    for number, share in enumerate(SHARES):
        watch = part_of(progress, *(0.1 + 0.9 * np.array([number, number + 1]) / len(SHARES)))
        read: list[LabelledLine] = []
        for done, passage in enumerate(passages):
            with ticking(watch, 0.2 * done / len(passages), "Labelling the pages"):
                read += [x for x in own_labels(passage, model, share, guide) if x.known.any()]
        lessons, size = TuningLines(read, checked), shown if share == SHARES[-1] else ROUGH * shown
        if not lessons.lines:
            return model
        network = tune_network(model, lessons, steps, number, part_of(watch, 0.2, 0.8))
        settings = replace(_settings_of(start), letters=round(size))
        model = refit_svm(model, network, lessons, settings, part_of(watch, 0.8, 1))
    with ticking(progress, 1, "Learning this hand"):
        judged = lessons.lines[:: len(lessons.lines) // JUDGED_LINES + 1]
        counts = confusion(verdict for line in judged for verdict in judge(line, model))
    rows = [[*pair, count] for pair, count in counts.items()]
    provenance = {
        **model.provenance,
        "settings": asdict(settings),
        CONFUSION: rows,
        TUNED_ON: letters,
    }
    return replace(model, provenance=provenance, decoder=replace(model.decoder, **IN_READING))


def _settings_of(model: Model) -> Settings:
    """Those of its own first SVM."""
    first = model.machines[0]
    return Settings(
        model.basis.features.name,
        len(model.basis.components),
        first.kernel.name,
        first.kernel.gamma,
        first.kernel.degree,
        model.provenance.get("settings", {}).get("penalty", Settings.penalty),
        landmarks=max(len(first.landmarks), LEAST_LANDMARKS),
    )


def own_confusion(model: Model) -> dict[tuple[str, str], int]:
    """Return a tuned `model`'s counts of (label, label read by shape alone); else nothing.

    They are of letters that it learned from, most of which it labelled itself.
    """
    rows = model.provenance.get(CONFUSION, ())
    return {(label, read): count for label, read, count in rows}
