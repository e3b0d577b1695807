"""The measurements of each letter read, from which confidence.py estimates its chance of error."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array, quantile
from uncial.features.windows import STEP
from uncial.layout.strips import INK_START
from uncial.reading import rivals
from uncial.reading.decode import BestPath, Context, ContextFit
from uncial.reading.lattice import Lattice
from uncial.reading.model import FIRST_LABEL, TYPICAL_WIDTH, Model

# Of `ink_profile`.
INK_OF_A_LETTER = 12.0
# In stops: nearer than this to a letter's centre, a score is that letter's rival.
OWN_STOPS = 3
# The columns of `Evidence.letters` that are also averaged over the line and over the passage.
SCORE, RIVAL, FIT = 0, 1, 2
INKED, ROOM_BEFORE = 12, 15


class Evidence(NamedTuple):
    """The measurements of one line, of which `letters` has a row for each letter.

    Slots lie before, between and after the letters. `edges`, (2, letters), are where each letter
    starts and ends on the strip, and `loose_ink` is how many letters' worth each slot holds.
    """

    letters: Array
    edges: Array
    loose_ink: Array


def scores_near(outputs: Array, stops: Array) -> Array:
    """Take each label's best score within one stop of each of the `stops`.

    `outputs` are a model's, (all stops, FIRST_LABEL + labels). The result is (n, labels), 0 to 1.
    """
    around = np.clip(stops[:, None] + np.arange(-1, 2), 0, len(outputs) - 1)
    return outputs[around, FIRST_LABEL:].max(axis=1).clip(0, 1)


def stops_at(columns: Array, outputs: Array) -> Array:
    """Return the row of a line's `outputs` that is nearest to each of these strip `columns`."""
    return np.minimum(np.rint(columns / STEP).astype(int), len(outputs) - 1)


def measure_evidence(
    outputs: Array,
    profile: Array,
    lattice: Lattice,
    choice: BestPath,
    fit: ContextFit,
    language: Context,
    model: Model,
) -> Evidence:
    """Measure each letter of one decoded line.

    Args:
        outputs: The model's, at every stop.
        profile: The line's `ink_profile`.
        lattice: Its candidates.
        choice: Those that were read.
        fit: How they suit their context.
        language: Scores other readings in that context.
        model: The one that gave the outputs.
    """
    columns, labels = lattice.columns[choice.read], [lattice.labels[at] for at in choice.read]
    count, stops = len(labels), stops_at(columns, outputs)
    rows, kinds = np.arange(count), np.array([model.index.get(x, 0) for x in labels], int)
    scores = scores_near(outputs, stops)
    own = scores[rows, kinds]
    scores[rows, kinds] = 0
    rival, widths = scores.max(axis=1), model.widths[kinds]
    edges = columns + np.outer([-0.5, 0.5], widths)
    starts = np.append(INK_START - 6, edges[1])
    ends = np.append(edges[0], len(profile) - INK_START + 6)
    room = np.clip((ends - starts) / TYPICAL_WIDTH, -1, 2)
    up_to_start, up_to_end = np.interp([starts, ends], np.arange(len(profile)), profile)
    loose = np.maximum(up_to_end - up_to_start, 0) / INK_OF_A_LETTER
    inked = (up_to_start[1:] - up_to_end[:-1]) / widths * (TYPICAL_WIDTH / INK_OF_A_LETTER)
    # The best scores that were passed over in each slot.
    passed = outputs[:, FIRST_LABEL:] * ~model.is_punctuation
    passed[np.clip(stops[:, None] + np.arange(-OWN_STOPS, OWN_STOPS + 1), 0, len(passed) - 1)] = 0
    passed = np.maximum.reduceat(passed, np.append(0, stops)).clip(0, 1)
    fits = fit.gains[: count + 1].clip(min=-8) / 3
    before, after = np.maximum(rows - 1, 0), np.minimum(rows + 1, count - 1)
    measures = [
        own, rival, fits[:-1], np.log(own + 0.02), np.log(rival + 0.02), scores.sum(axis=1),
        own[before], own[after], fits[1:], fits[before], fits[after + 1],
        widths / TYPICAL_WIDTH, inked.clip(max=2), rows == 0, 0.5 ** (count - 1 - rows),
    ]  # fmt: skip
    for slots in room, np.sqrt(loose.clip(max=3)), np.sqrt(passed.max(axis=1)):
        measures += [slots[:-1], slots[1:]]
    measures += rivals.by_shape(lattice, choice)
    measures += rivals.in_context(labels, own, scores, passed, fit, language, model.labels)
    return Evidence(np.column_stack(measures).astype(np.float32), edges, loose)


def in_passage(lines: Sequence[Evidence], with_context: bool) -> list[Array]:
    """Each letter's measures beside their means over its line and over all the lines: the same
    score means less in a hand that reads badly throughout."""

    def means(letters: Array) -> Array:
        return letters[:, [SCORE, RIVAL, FIT]].sum(axis=0) / max(len(letters), 1)

    every = np.concatenate([line.letters for line in lines])
    # In a hand that is widely spaced throughout, room is no sign of a missing letter.
    overall, spacing = means(every), quantile(np.append(every[:, ROOM_BEFORE], 0), 0.5)
    found = []
    for letters, _, _ in lines:
        shared = np.array([*means(letters), *overall, with_context, spacing], np.float32)
        found.append(np.hstack([letters, np.broadcast_to(shared, (len(letters), len(shared)))]))
    return found
