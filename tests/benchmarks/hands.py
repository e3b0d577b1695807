"""Telling the scribes apart: on subsets of the pages, on worse photographs, and with letters of
another scribe pasted in. Every subset is compared from nothing, as if it were all there was."""

import time
from collections import Counter
from dataclasses import replace
from itertools import combinations

import cv2
import numpy as np

from benchmarks.common import report
from support import leaves
from support.shared import TRANSCRIBED, photograph, truth_of
from uncial.document.geometry import bounds, corners
from uncial.hands.comparison import compare_hands
from uncial.hands.distances import evidence
from uncial.hands.sample import take_sample
from uncial.imaging.loader import Source, load_grey

SCRIBES = dict.fromkeys((*TRANSCRIBED, "2esdras-23"), "A")
SCRIBES |= {"isaiah-06": "B", "judith-06": "D", "tobit-08": "D"}
NAMES = list(SCRIBES)
OTHER_CAMERAS = {
    "the 2 John detail": photograph("2john-detail"),
    "a leaf of Revelation": photograph("sinaiticus-rev-11-19"),
}
COPIES, SUBSETS_PER_SIZE = 5, 24
PASTED_RUNS, PASTED_LETTERS = 6, 5
CODEX = 800


def degraded(grey, random):
    """Rescaled, blurred, dimmed and recompressed, each by an amount of its own."""
    grey = cv2.GaussianBlur(grey, (0, 0), random.uniform(0.5, 4.5))
    grey = leaves.scaled(grey, random.uniform(0.35, 1.3))
    tones = 255 * random.uniform(0.35, 1) * np.linspace(0, 1, 256) ** random.uniform(0.7, 1.4)
    return leaves.compressed(tones.astype(np.uint8)[grey], int(random.integers(15, 80)))


def sampled(number, name, grey):
    return take_sample(number, replace(leaves.read_pixels(grey)[0], name=name), grey)


def scribe_of(sample):
    return SCRIBES.get(sample.place.name, "A")


def is_right(samples):
    pairs = list(zip(map(scribe_of, samples), compare_hands(samples).grouping.hands, strict=True))
    return len(set(pairs)) == len({x for x, _ in pairs}) == len({x for _, x in pairs})


def share(outcomes):
    outcomes = list(outcomes)
    return f"{sum(outcomes)}/{len(outcomes)}"


def grouping(originals, copies, random):
    found = compare_hands(originals)
    report("the nine pages fall into their scribes", is_right(originals))
    report("  resamplings that find the same groups", f"{found.grouping.stability:.0%}")
    pages = found.measures.pages
    distances = evidence(found.measures, pages[:, None], pages).distances()
    for title, is_same in ("one scribe", True), ("two scribes", False):
        pairs = combinations(range(len(NAMES)), 2)
        own = [
            distances[a, b] for a, b in pairs if (SCRIBES[NAMES[a]] == SCRIBES[NAMES[b]]) == is_same
        ]
        report(f"  distance between pages of {title}", f"{min(own):.2f} to {max(own):.2f}")

    def worse(subset):
        return [copies[random.integers(COPIES)][at] for at in subset]

    report("the nine, each degraded", share(is_right(worse(pages)) for _ in range(20)))
    by_hands = {}
    for size in range(1, len(NAMES)):
        subsets = list(combinations(pages, size))
        if size > 2:
            subsets = [subsets[at] for at in random.permutation(len(subsets))[:SUBSETS_PER_SIZE]]
        outcomes = [(is_right([originals[at] for at in x]), is_right(worse(x))) for x in subsets]
        report(f"subsets of {size}: as they are, degraded", _both(outcomes))
        for subset, outcome in zip(subsets, outcomes, strict=True):
            by_hands.setdefault(len({SCRIBES[NAMES[at]] for at in subset}), []).append(outcome)
    for count, outcomes in sorted(by_hands.items()):
        report(f"  of those, by the number of scribes: {count}", _both(outcomes))
    for title, path in OTHER_CAMERAS.items():
        other = sampled(len(NAMES), path.stem, load_grey(Source(path)))
        report(
            f"the nine and {title}, by scribe A from another camera", is_right([*originals, other])
        )


def _both(outcomes):
    return ", ".join(map(share, zip(*outcomes, strict=True)))


def attribution(title, sets):
    """The page that is judged has no name, and neither it nor its columns are evidence."""
    tally = {key: [] for key in ("pages", "columns", "strange pages", "strange columns", "steps")}
    for samples in sets:
        found, scribes = compare_hands(samples), list(map(scribe_of, samples))
        owners = found.measures.owners
        for page, scribe in enumerate(scribes):
            others = {at: x for at, x in enumerate(scribes) if at != page}
            strangers = {at: x for at, x in others.items() if x != scribe}
            trials = [("strange ", strangers, None)] + [("", others, scribe)] * (
                others != strangers
            )
            for kind, names, expected in trials:
                verdicts = found.named(names).attributions
                for unit in np.flatnonzero(owners == page):
                    key = kind + ("pages" if unit == page else "columns")
                    tally[key].append(verdicts[unit].hand == expected)
        for step in found.steps:
            is_change = scribes[owners[step.unit]] != scribes[owners[step.unit - 1]]
            tally["steps"].append((is_change, step.is_change))
    pages, columns, strange_pages, strange_columns, steps = tally.values()
    report(f"{title}: pages, columns given to their scribe", f"{share(pages)}, {share(columns)}")
    figures = f"{share(strange_pages)}, {share(strange_columns)}"
    report("  'none of these' when their scribe is not named", figures)
    figures = ", ".join(share(x for real, x in steps if real == kind) for kind in (True, False))
    report("  changes of hand found; other column breaks taken for one", figures)


def pasted(host, donor, random, is_toned):
    """The host's photograph with runs of the donor's letters, and where they lie. They are scaled
    to its ruling and laid on its parchment; if `is_toned`, in ink as dark as its own."""
    (grey, page), (other, source) = host, donor
    grey, boxes = grey.copy(), []

    def run_in(line):
        start = random.integers(1, len(line.letters) - PASTED_LETTERS - 2)
        glyphs = line.letters[start : start + PASTED_LETTERS]
        box = bounds(corner for glyph in glyphs for corner in corners(glyph.box))
        (left, top), (right, bottom) = glyphs[0].anchor, glyphs[-1].anchor
        return box, (top + bottom) / 2, (bottom - top) / (right - left)

    def long_lines(page):
        lines = [x for column in page.columns for x in column.lines[1:-2] if len(x.letters) > 11]
        return [lines[at] for at in random.permutation(len(lines))[:PASTED_RUNS]]

    for line, given in zip(long_lines(page), long_lines(source), strict=True):
        (box, middle, slope), (taken, level, rise) = run_in(line), run_in(given)
        scale, reach = given.pitch / line.pitch, round(0.45 * line.pitch)
        width = round(taken.width / scale)
        y, x = np.mgrid[-reach:reach, -width / 2 : width / 2].astype(np.float32)
        xs, ys = taken.centre[0] + scale * x, level + scale * (y + (rise - slope) * x)
        patch = cv2.remap(other, xs.astype(np.float32), ys.astype(np.float32), cv2.INTER_LINEAR)
        room = grey[round(middle) - reach :, box.left :][: 2 * reach, : max(width, box.width)]
        (dark, light), (darkest, ground) = (np.percentile(x, (3, 75)) for x in (patch, room))
        depth = (ground - darkest) / (light - dark) if is_toned else ground / light
        room[:] = ground
        room[:, :width] = np.clip(ground + depth * (patch - light), 0, 255)[:, : room.shape[1]]
        boxes.append((box.left, middle - reach, box.left + width, middle + reach))
    return grey, boxes


def pasted_pages(greys, random, is_toned, is_own=False):
    read = [(grey, leaves.read_pixels(grey)[0]) for grey in greys]
    for at, name in enumerate(NAMES):
        donors = [i for i, x in enumerate(NAMES) if SCRIBES[x] != SCRIBES[name]]
        donor = at if is_own else random.choice(donors)
        grey, boxes = pasted(read[at], read[donor], random, is_toned)
        yield grey, leaves.read_pixels(grey)[0], boxes


def flagged(page, flags, boxes):
    points = [page.find(glyph)[1].anchor for flag in flags for glyph in flag.place.glyphs]
    return [any(a < x < c and b < y < d for x, y in points) for a, b, c, d in boxes]


def correctors(greys, originals, random):
    for title, *kind in (
        ("another scribe's letters pasted in, in their own ink: flagged", False),
        ("  in ink as dark as the page's", True),
        ("  the page's own letters pasted in, as a control", True, True),
    ):
        found = []
        for grey, page, boxes in pasted_pages(greys, random, *kind):
            found += flagged(page, take_sample(0, page, grey).flags, boxes)
        report(title, share(found))
    real = [
        any(flag.place[2:4] == (x["column"], x["line"]) for flag in sample.flags)
        for sample in originals[: len(TRANSCRIBED)]
        for x in truth_of(sample.place.name)["later_additions"]
    ]
    report("  lines that have a real later addition: flagged", share(real))
    where = Counter(bool(flag.place.column) for x in originals for flag in x.flags)
    figures = f"{where[True] / len(NAMES):.1f}, {where[False] / len(NAMES):.1f}"
    report("  flags on an untouched page: in the columns, outside them", figures)


def codex(samples):
    pages = [samples[at % len(samples)] for at in range(CODEX)]
    pages = [replace(x, place=x.place._replace(page=at)) for at, x in enumerate(pages)]
    start = time.perf_counter()
    compare_hands(pages, {at: scribe_of(x) for at, x in enumerate(pages)})
    report(f"comparing the samples of {CODEX} pages", f"{time.perf_counter() - start:.0f} s")


def run(folder):
    random = np.random.default_rng(2024)
    greys = [load_grey(Source(photograph(name))) for name in NAMES]
    originals = [sampled(at, NAMES[at], grey) for at, grey in enumerate(greys)]
    copies = [
        [sampled(at, NAMES[at], degraded(grey, random)) for at, grey in enumerate(greys)]
        for _ in range(COPIES)
    ]
    grouping(originals, copies, random)
    attribution("as they are", [originals])
    attribution("degraded", copies)
    correctors(greys, originals, random)
    codex([sample for copy in copies for sample in copy])
