"""F-measure of every method against traced ink, through `uncial binarize`; the gain from a few
brush strokes; and the cost of large pages."""

import cv2
import numpy as np

from benchmarks.common import report, uncial
from support import leaves
from support.shared import DATA, photograph
from uncial.imaging.binarize import METHODS
from uncial.imaging.loader import Source, load_colour, load_grey
from uncial_app.cli.binarize import binarize

KINDS = {"DIBCO": "DIBCO*_H*", "papyri": "DIBCO2019_P*", "Sinaiticus": "Sinaiticus*"}
STROKES, BRUSH, LENGTH = 6, 12, 60


def pages(kind):
    """(file, where its ink is)."""
    for path in sorted((DATA / "binarization").glob(KINDS[kind])):
        if not path.stem.endswith("_gt"):
            yield path, load_grey(Source(path.with_name(f"{path.stem}_gt.png"))) < 128


def f_measure(ink, truth):
    return 200 * (ink & truth).sum() / (ink.sum() + truth.sum())


def ink_of(path, folder, *options):
    out = folder / "binary.png"
    binarize.main([str(path), "--out", str(out), *options], standalone_mode=False)
    return load_grey(Source(out)) == 0


def next_stroke(ink, truth, used):
    """Options for a straight stroke of either brush, level or upright, where it covers most of
    what is plainly wrong. Like a scholar, it ignores the rims of letters, and keeps the background
    brush off the writing."""
    near = np.ones((5, 5), np.uint8)
    writing = cv2.dilate(truth.view(np.uint8), near)
    false = ink & (writing == 0)
    missed = truth & (cv2.dilate(ink.view(np.uint8), near) == 0)
    choices = []
    for option, wrong, length in ("--background", false, LENGTH), ("--ink", missed, LENGTH // 3):
        for across, down in (length, 0), (0, length):
            size = across + BRUSH, down + BRUSH
            counts = cv2.boxFilter(
                (wrong & ~used).view(np.uint8), cv2.CV_32F, size, normalize=False
            )
            if option == "--background":
                counts[cv2.dilate(writing, np.ones(size[::-1], np.uint8)) > 0] = 0
            _, most, _, centre = cv2.minMaxLoc(counts)
            ends = np.add(centre, np.outer([-1, 1], [across // 2, down // 2]))
            choices.append((most, option, np.clip(ends, 0, np.subtract(ink.shape[::-1], 1))))
    most, option, ends = max(choices, key=lambda choice: choice[0])
    cv2.line(used.view(np.uint8), *ends.tolist(), 1, BRUSH)
    return [option, " ".join(f"{x},{y}" for x, y in ends)] if most else []


def brushed(path, truth, folder, method):
    """Each stroke is placed after a look at the result of those before."""
    options, used = ["--method", method, "--brush", str(BRUSH)], np.zeros_like(truth)
    for _ in range(STROKES):
        options += next_stroke(ink_of(path, folder, *options), truth, used)
    return ink_of(path, folder, *options)


def row(title, binarized):
    scores = {kind: [f_measure(binarized(*x), x[1]) for x in pages(kind)] for kind in KINDS}
    report(title, "  ".join(f"{kind} {np.mean(x):.1f}" for kind, x in scores.items()))
    return scores


def run(folder):
    scores = row("the default", lambda path, _: ink_of(path, folder))
    report("  its worst page", "  ".join(f"{kind} {min(x):.1f}" for kind, x in scores.items()))
    for method in (name for name in METHODS if name not in ("auto", "colour")):
        row(method, lambda path, _, method=method: ink_of(path, folder, "--method", method))
    for method in "auto", "sauvola":
        title = f"{method}, after {STROKES} simulated brush strokes"
        row(title, lambda path, truth, method=method: brushed(path, truth, folder, method))
    page = load_colour(Source(photograph("mark-08")))
    for height, width in (4000, 3000), (9000, 9000):
        pixels = np.pad(page, ((0, height), (0, width), (0, 0)), "wrap")[:height, :width]
        large = leaves.save(pixels, folder / "large.jpg")
        cost = uncial("binarize", large, "--out", folder / "binary.png")
        title = f"the default on {width} × {height} pixels full of writing"
        report(title, f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB")
