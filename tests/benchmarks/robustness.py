"""What a worse photograph costs. Every page is read by a model that never saw it."""

import numpy as np

from benchmarks.common import model_from, others, rate, report
from support import leaves, photographs
from support.shared import TRANSCRIBED, photograph
from uncial import load_model, page_text
from uncial.imaging.loader import Source, load_colour, load_grey

CHANGES = {
    "as it is, in grey": lambda grey: grey,
    "0.4 times the size": lambda grey: leaves.scaled(grey, 0.4),
    "twice the size": lambda grey: leaves.scaled(grey, 2),
    "turned by 5°": lambda grey: leaves.turned(grey, 5),
    "turned by −5°": lambda grey: leaves.turned(grey, -5),
    **{f"turned by {90 * n}°": lambda grey, n=n: np.rot90(grey, n).copy() for n in (1, 2, 3)},
    "a quarter as bright": lambda grey: grey // 4,
    "JPEG quality 10": lambda grey: leaves.compressed(grey, 10),
    "0.4 times the size, JPEG quality 25": lambda g: leaves.compressed(leaves.scaled(g, 0.4), 25),
    **photographs.KINDS,
}
LIBRARY_PITCH = 68
LIBRARY_SIZE = 5200, 5800
LEAF = "1timothy-06", "acts-05b"


def four_columns(names=LEAF):
    """Two photographs side by side, at a library's scale and size, with backing and ruler."""
    halves = []
    for name in names:
        grey = load_grey(Source(photograph(name)))
        page, _ = leaves.read_pixels(grey)
        xs = [x for line in page.main_lines for x, _ in line.path]
        cut = grey[:, max(0, int(min(xs) - page.pitch / 2)) : int(max(xs) + page.pitch / 2)]
        half = leaves.scaled(cut, LIBRARY_PITCH / page.pitch).astype(np.float32)
        halves.append((half * 190 / np.percentile(half, 70)).clip(0, 255).astype(np.uint8))
    height = LIBRARY_SIZE[0] - 9 * LIBRARY_PITCH
    leaf = np.hstack(
        [np.pad(x, ((500, height - 500 - len(x)), (0, 0)), constant_values=185) for x in halves]
    )
    spare = (LIBRARY_SIZE[1] - 14 * LIBRARY_PITCH - leaf.shape[1]) // 2
    leaf = np.pad(leaf, ((0, 0), (spare, spare)), constant_values=185)
    return leaves.as_library_photograph(leaf, LIBRARY_PITCH)


def run(folder):
    models = {name: load_model(model_from(others(name), folder)) for name in TRANSCRIBED}
    greys = {name: leaves.grey_of(load_colour(Source(photograph(name)))) for name in TRANSCRIBED}

    def text(grey, model):
        return page_text(leaves.read_pixels(grey, model)[0])

    for title, change in CHANGES.items():
        report(title, rate((name, text(change(greys[name]), models[name])) for name in TRANSCRIBED))
    leaf = four_columns()
    # Each half is scored as read by the model that never saw that half.
    columns = {name: text(leaf, models[name]).split("\n\n") for name in LEAF}
    halves = [(name, "\n".join(columns[name][2 * i : 2 * i + 2])) for i, name in enumerate(LEAF)]
    count = len(columns[LEAF[0]])
    title = f"{count} columns on a {leaf.size / 1e6:.0f}-megapixel leaf of two pages"
    report(title, rate(halves))
    report(
        "  the same two pages apart", rate((name, text(greys[name], models[name])) for name in LEAF)
    )
