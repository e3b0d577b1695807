"""The numbers with which a model's scores become a reading."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DecoderConstants:
    """A path's worth is in natural-log units, and lengths are in strip pixels. The defaults suit a
    model of gradient features, and but for the last are those of every model of format 1.
    packaging/training/starter.py has the starter's."""

    # A letter is worth log(score + floor) + slope × score + bonus, and more if it is wide.
    floor: float = 0.005
    slope: float = 0.81
    bonus: float = 0.91
    width_bonus: float = 0.28
    # The cost of a letter with hardly any ink.
    inkless: float = 0.144
    # The spread of a gap that is too narrow or too wide, and the cost of each pixel of a pause.
    crowding: float = 6.7
    slack: float = 7.2
    pause: float = 0.032
    # Ink that no letter explains: before the first, between two, and after the last.
    ink_before: float = 0.147
    ink_between: float = 0.055
    ink_after: float = 0.244
    # Each pixel passed over at either end, as faded letters leave little ink to explain.
    room_before: float = 0.005
    room_after: float = 0.001
    # What a weight of context is multiplied by.
    context: float = 0.9
    # A lower peak is no candidate, nor is one below this share of its strongest rival.
    faintest_peak: float = 0.08
    rival_share: float = 0.2
    # The share of a score that is added to each neighbouring stop's. A faded letter's place is
    # unsure, so its peak is wide and low.
    spread: float = 0.0
    # So many of the best paths to each candidate are followed.
    beam: float = 4.0
    # A line's last letter is only the stroke that stands for it, if it has less than this share of
    # the usual letter's ink.
    stroke_ink: float = 0.0
    # Letters at a line's end that are more likely wrong than this are left unread: context would go
    # on with the word into dirt or across a torn edge.
    hopeless_end: float = 0.65
