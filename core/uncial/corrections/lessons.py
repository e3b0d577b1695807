"""What the scholar's decisions teach: the correctors' letters, and what is no correction at all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uncial.corrections.alteration import Alteration, Status
from uncial.corrections.reading import unpacked_strip
from uncial.corrections.traits import SPREADS
from uncial.document.text import spell
from uncial.features.windows import STEP
from uncial.learning.adapt import Effort, adapt
from uncial.learning.labelled_lines import LabelledLine
from uncial.reading.forced_alignment import align
from uncial.reading.model import FIRST_LABEL, Model

MOST_LESSONS = 400
EFFORT = Effort(copies=12, letters=1500, landmarks=400, anchors=600)
# In usual spreads: how far a decision reaches. In log odds: the most that decisions can change.
REACH, SWAY = 2.0, 5.0


@dataclass(frozen=True)
class Lessons:
    """What has been learned from the `decided` alterations. `model` reads the correctors' writing,
    and has no say in the main text."""

    model: Model
    decided: Sequence[Alteration] = ()

    @classmethod
    def of(cls, model: Model, alterations: Sequence[Alteration]) -> "Lessons":
        """Tune `model` to the ink of the accepted `alterations`, and keep the accepted and rejected
        ones for `weighed`. Only the last `MOST_LESSONS` count."""
        decided = [x for x in alterations if x.status in (Status.ACCEPTED, Status.REJECTED)]
        decided = decided[-MOST_LESSONS:]
        lines = [x for own in decided if own.status == Status.ACCEPTED for x in _lines(own, model)]
        return cls(adapt(model, lines, EFFORT), [x for x in decided if x.traits])

    def weighed(self, proposal: Alteration) -> Alteration:
        """Return `proposal` with its confidence raised if it is like unlikely ones that were
        accepted, and lowered if it is like ones that were rejected."""
        alike = [x for x in self.decided if x.kind == proposal.kind and proposal.traits]
        if not alike:
            return proposal
        apart = (np.array([x.traits for x in alike]) - proposal.traits) / SPREADS / REACH
        nearness = np.exp(-0.5 * (apart**2).sum(axis=1))
        nearness *= [1 if x.text == proposal.text else 0.4 for x in alike]
        surprises = [(x.status == Status.ACCEPTED) - x.confidence for x in alike]
        chance = min(max(proposal.confidence, 0.01), 0.99)
        odds = np.log(chance / (1 - chance)) + SWAY * (nearness @ surprises) / (1 + nearness.sum())
        return replace(proposal, confidence=round(float(1 / (1 + np.exp(-odds))), 2))


def _lines(alteration: Alteration, model: Model) -> list[LabelledLine]:
    """Only if its text is whole, and has a word for each of its lines."""
    strips = alteration.strips
    rows = alteration.text.split() if len(strips) > 1 else [alteration.text]
    if len(rows) != len(strips) or "[" in alteration.text:
        return []
    lines = []
    for row, ink in zip(rows, map(unpacked_strip, strips), strict=True):
        labels = tuple(token.label for token in spell(row, model.alphabet)[0])
        if (
            labels
            and all(x in model.index for x in labels)
            and 6 * STEP * len(labels) < ink.shape[1]
        ):
            kinds = [model.index[label] for label in labels]
            centres = align(
                model.scan(ink)[:, FIRST_LABEL:][:, kinds], 0.8 * model.widths[kinds], ink
            )
            lines.append(LabelledLine(ink, centres, labels, np.ones(len(labels), bool)))
    return lines
