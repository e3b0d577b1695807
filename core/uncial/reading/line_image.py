"""A line's strip, and the model's scores along it."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.machine import KernelMachine
from uncial.document.page import NOT_A_LETTER, Line
from uncial.features.windows import filled_in, scanned_stops, stop_count
from uncial.layout.strips import Strip
from uncial.progress import Progress, silent, tick
from uncial.reading.lattice import Fixed, ink_profile
from uncial.reading.marks.ink import MarkScan, head_odds, scan_marks
from uncial.reading.model import Basis, Model

# Enough for large products, and few enough to share a page among threads.
LINES_AT_ONCE = 9


class LineImage:
    """One line's strip and features, kept so that reading it again costs little."""

    def __init__(self, strip: Strip, page_size: tuple[int, int]) -> None:
        self.strip = strip
        self.page_size = page_size
        self.basis: Basis | None = None
        self.coefficients = np.zeros(0)
        self.parts: dict[KernelMachine, Array] = {}
        # What the basis's network, and the small one, say of marks.
        self.head: Array | None = None
        self.marks: MarkScan | None = None
        self.second_look: Array | None = None

    @classmethod
    def of_ink(cls, ink: Array) -> "LineImage":
        """Make a line of a strip's `ink` that can be read, but has no place on a page."""
        return cls(Strip(ink, np.zeros(0), np.zeros(0)), (0, 0))

    @cached_property
    def profile(self) -> Array:
        return ink_profile(self.strip.ink)

    def outputs(self, model: Model) -> Array:
        """Return the `model`'s outputs at every stop, (stops, FIRST_LABEL + labels)."""
        return score([self], model)[0]

    def mark_scan(self, model: Model) -> MarkScan:
        if self.basis is not model.basis:
            score([self], model)
        look_for_marks([self])
        assert self.marks is not None
        return self.marks.with_head(self.head)

    def mark_odds(self, model: Model) -> Array:
        return self.mark_scan(model).taught(model.mark_weights)

    def first_mark_odds(self, model: Model) -> Array | None:
        """The letter network's alone, if those can show where the small network need look."""
        if self.basis is not model.basis:
            score([self], model)
        # A scholar may have taught marks to which the letter network is blind.
        return None if model.mark_weights.size else self.head

    def fixed(self, line: Line) -> list[Fixed]:
        """Where the glyphs that reading must keep lie on the strip. A gap of several letters is ink
        that needs no letter. A restoration has no effect on how the ink is read."""
        step = float(np.hypot(*self.strip.down))
        return [
            Fixed(
                self.strip.column_of(glyph.anchor),
                NOT_A_LETTER if glyph.extent > 1 else glyph.label,
                glyph.box.width / step,
                glyph.teaches,
            )
            for glyph in line.glyphs
            if glyph.is_fixed and not glyph.source
        ]


def score_in_groups(
    count: int,
    scores: Callable[[slice], list[Array]],
    spread: Callable[[Callable[[int], list[Array]], int], Iterator[list[Array]]],
    progress: Progress = silent,
) -> list[Array]:
    """Score `count` lines a few at a time, reporting to `progress`, and return their outputs.

    `scores` gives those of a slice of the lines. `spread` runs that for each group, perhaps on
    threads, as `cores.threaded_map` does.
    """
    groups = [slice(at, at + LINES_AT_ONCE) for at in range(0, count, LINES_AT_ONCE)]
    outputs: list[Array] = []
    for scored in spread(lambda at: scores(groups[at]), len(groups)):
        progress(len(outputs) / count, "Reading")
        outputs += scored
    return outputs


def look_for_marks(images: Sequence[LineImage]) -> None:
    """Run the mark network on all these `images` at once, which is quicker than on each in turn."""
    new = [image for image in images if image.marks is None]
    for group in (new[at : at + 2 * LINES_AT_ONCE] for at in range(0, len(new), 2 * LINES_AT_ONCE)):
        for image, scan in zip(group, scan_marks([x.strip.ink for x in group]), strict=True):
            image.marks = scan


def score(images: Sequence[LineImage], model: Model) -> list[Array]:
    """Return the `model`'s outputs for each of the `images`: (stops, FIRST_LABEL + labels).

    Each image keeps its features and each machine's part, so only new machines are evaluated. They
    run on all the lines at once, since one large product beats several small ones.
    """
    if new := [image for image in images if image.basis is not model.basis]:
        inks, features = [image.strip.ink for image in new], model.basis.features
        found = features.with_last_layer(inks, list(map(scanned_stops, inks)))
        for image, rows, last in zip(new, *found, strict=True):
            image.coefficients, image.basis, image.parts = model.basis(rows), model.basis, {}
            image.head = head_odds(features.network, last)
    for image in images:
        tick()
        image.parts = {x: part for x, part in image.parts.items() if x in model.machines}
    for machine in model.machines:
        if new := [image for image in images if machine not in image.parts]:
            outputs = machine(np.concatenate([image.coefficients for image in new]))
            ends = np.cumsum([len(image.coefficients) for image in new])
            for image, part in zip(new, np.split(outputs, ends[:-1]), strict=True):
                image.parts[machine] = part
    return [
        filled_in(model.total(list(image.parts.values())), stop_count(image.strip.ink))
        for image in images
    ]
