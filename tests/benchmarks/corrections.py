"""The correctors' writing on the library leaves, against model-labelled lists."""

import json
from collections import Counter

from benchmarks.common import report, uncial
from support.shared import additions_of, additions_scorer, leaves_in, photograph

ATTACHED = "interlinear", "line-end"


def right_lines(listed, found):
    """For each interlinear or line-end addition that was found, whether it is on its own line."""
    tools = additions_scorer()
    for addition in (x for x in listed["additions"] if x["kind"] in ATTACHED):
        if tools.score_additions({"additions": [addition]}, found)["found"]:
            best = max(found, key=lambda x: tools.overlap(x["box"], addition["box"]))
            yield (best["column"], best["line"]) == (addition["column"], addition["line"])


def run(folder):
    tools, totals, placed, runs = additions_scorer(), Counter(), [], []
    for name in leaves_in("sinaiticus"):
        if listed := additions_of(name):
            runs.append(uncial("corrections", photograph(name), "--json"))
            found = json.loads(runs[-1].text)
            totals += (counts := tools.score_additions(listed, found))
            placed += right_lines(listed, found)
            report(name, tools.summary(counts))
    report("all three", tools.summary(totals))
    report("interlinear and line-end items on the right line", f"{sum(placed)}/{len(placed)}")
    plain = uncial("read", photograph(name)).seconds
    seconds, peak = sum(x.seconds for x in runs) / len(runs), max(x.megabytes for x in runs)
    report(
        "a leaf, whole process", f"{seconds:.1f} s and {peak:.0f} MB; `read` takes {plain:.1f} s"
    )
