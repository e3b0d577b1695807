"""A line's strip, and the model's scores along it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.machine import KernelMachine
from uncial.document.page import NOT_A_LETTER, Line
from uncial.features.windows import filled_in, stop_count
from uncial.layout.strips import Strip
from uncial.progress import tick
from uncial.reading.lattice import Fixed, ink_profile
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

    @classmethod
    def of_ink(cls, ink: Array) -> "LineImage":
        """A line that can be read, but has no place on a page."""
        return cls(Strip(ink, np.zeros(0), np.zeros(0)), (0, 0))

    @cached_property
    def profile(self) -> Array:
        return ink_profile(self.strip.ink)

    def outputs(self, model: Model) -> Array:
        return score([self], model)[0]

    def fixed(self, line: Line) -> list[Fixed]:
        """Where the glyphs that reading must keep lie on the strip. A gap of several letters is ink
        that needs no letter."""
        step = float(np.hypot(*self.strip.down))
        return [
            Fixed(
                self.strip.column_of(glyph.anchor),
                NOT_A_LETTER if glyph.extent > 1 else glyph.label,
                glyph.box.width / step,
                glyph.teaches,
            )
            for glyph in line.glyphs
            if glyph.is_fixed
        ]


def score(images: Sequence[LineImage], model: Model) -> list[Array]:
    """The model's outputs at every stop of each line. Only machines that a line has not met are
    evaluated, and on all the lines at once, since one large product beats several small ones."""
    if new := [image for image in images if image.basis is not model.basis]:
        for image, found in zip(new, model.basis.scan([x.strip.ink for x in new]), strict=True):
            image.coefficients, image.basis, image.parts = found, model.basis, {}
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
