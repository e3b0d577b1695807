"""Planted differences between two projects that read a leaf separately.

Each has its own photograph, one of them reduced and turned a little, and so its own lines, boxes
and ids. Both are given the true text, and then 50 differences are planted in the two. What the
true text does not say, such as ekthesis, each has as the model read it."""

import json
import shutil
from collections import Counter
from random import Random

from benchmarks.common import report, uncial
from support.leaves import save, scaled, turned
from support.shared import leaves_in, photograph
from support.two_transcribers import planted
from uncial.imaging.loader import Source, load_colour
from uncial.project.store import Project

# In degrees. A photograph that is only reduced is compared by place, and a turned one by its text.
SCALE, TURNS = 0.85, (0, 1.5)


def run(folder):
    counts, seconds, merging = Counter(), [], []
    for number, image in enumerate(map(photograph, leaves_in("sinaiticus"))):
        paths = [folder / f"{side} {number}.uncial" for side in "ab"]
        pixels, turn = scaled(load_colour(Source(image)), SCALE), TURNS[number % 2]
        second = folder / f"other {number}.jpg"
        save(turned(pixels, turn) if turn else pixels, second, quality=92)
        for path, own in zip(paths, (image, second), strict=True):
            text = shutil.copy(image.with_suffix(".diplomatic.txt"), folder / f"{own.stem}.txt")
            uncial("import", own, text, "--into", path)
        with Project(paths[0], writable=True) as a, Project(paths[1], writable=True) as b:
            mine, theirs, expected = planted(a.page(1), b.page(1), Random(number))
            counts["leaves whose lines were found otherwise"] += len(mine.lines) != len(
                theirs.lines
            )
            a.edit("Plant", {1: mine})
            b.edit("Plant", {1: theirs})
        done = uncial("compare", *paths, "--json")
        found = Counter((x["column"], x["line"], x["kind"]) for x in json.loads(done.text))
        counts["planted"] += expected.total()
        counts["found, on their lines and of their kinds"] += (found & expected).total()
        counts["others listed"] += (found - expected).total()
        seconds.append(done.seconds)
        merging.append(uncial("merge", *paths).seconds)
        counts["unsettled after merging"] += len(
            json.loads(uncial("compare", paths[0], "--json").text)
        )
    for name, count in counts.items():
        report(name, count)
    report("a leaf compared; merged", f"{min(seconds):.1f} s; {min(merging):.1f} s")
