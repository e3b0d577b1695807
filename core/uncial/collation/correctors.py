"""Which differences a later hand has brought to the edition's reading."""

from collections.abc import Sequence
from dataclasses import replace

from uncial.collation.findings import Collation, Difference
from uncial.document.corrected import PROPOSED

_NAMES = {PROPOSED: "a correction, not yet checked,", "": "a corrector"}


def with_correctors(first: Collation, later: Sequence[tuple[str, Collation]]) -> Collation:
    """`first` is of the page's first hand. `later` has each corrector in the order in which they
    worked, with the collation of the text as it then stood."""
    if not later:
        return first
    return replace(first, differences=tuple(_noted(x, later) for x in first.differences))


def _noted(difference: Difference, later: Sequence[tuple[str, Collation]]) -> Difference:
    """A hand counts as having corrected it only if no later one undid that."""
    words, steps, hands = difference.words, list[str](), list[str]()
    before = [difference]
    for hand, collation in later:
        if not any(x.words.start <= words.start <= x.words.stop for x in collation.passages):
            continue
        now = _at(difference, collation)
        if _reading(now) == _reading(before):
            continue
        name = _NAMES.get(hand, hand)
        if not now:
            steps.append(f"{name} brings it to the edition's reading")
            hands = [hand or _NAMES[hand]]
        elif _reading(now) == _reading([difference]):
            steps.append(f"{name} restores the first hand's")
        elif [x.words for x in now] == [words] or not before:
            steps.append(
                f"{name} changes it to {' … '.join(x.manuscript or 'nothing' for x in now)}"
            )
        else:
            steps.append(f"{name} changes it")
        before = now
    if not steps:
        return difference
    note = "; ".join(filter(None, (difference.note, ", and then ".join(steps))))
    return replace(difference, note=note, corrected_by=() if before else tuple(hands))


def _at(difference: Difference, collation: Collation) -> list[Difference]:
    """What still differs there. A corrector may spell the edition's word in a way of his own."""
    near = [x for x in collation.differences if x.by_shape == difference.by_shape]
    if same := [x for x in near if _reading([x]) == _reading([difference])]:
        return same[:1]
    found = [x for x in near if _meet(difference.words, x.words)]
    return [x for x in found if difference.spelling or not x.spelling]


def _reading(differences: Sequence[Difference]) -> list[tuple[int, int, str]]:
    return [(x.words.start, x.words.stop, "".join(x.spelled)) for x in differences]


def _meet(one: range, other: range) -> bool:
    """An addition has no words, and meets those on both sides of it."""
    overlap = min(one.stop, other.stop) - max(one.start, other.start)
    return overlap > 0 or (overlap == 0 and not (one and other))
