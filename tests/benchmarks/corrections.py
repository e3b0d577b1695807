"""The correctors' work on the library leaves: its ink against model-labelled lists, and its effect
against the Codex Sinaiticus Project's."""

import json
from collections import Counter

import numpy as np

from benchmarks.common import report, uncial
from support.correctors_truth import hands_told, judged, proposals_on, read_and_found
from support.shared import additions_of, additions_scorer, leaves_in, photograph, tool

DRAWS = 20
ATTACHED = "interlinear", "line-end"


def right_lines(listed, found):
    """For each interlinear or line-end addition that was found, whether it is on its own line."""
    tools = additions_scorer()
    for addition in (x for x in listed["additions"] if x["kind"] in ATTACHED):
        if tools.score_additions({"additions": [addition]}, found)["found"]:
            best = max(found, key=lambda x: tools.overlap(x["box"], addition["box"]))
            yield (best["column"], best["line"]) == (addition["column"], addition["line"])


def effects(with_edition):
    leaves = [
        judged(name, read_and_found(name)[0], proposals_on(name, with_edition))
        for name in leaves_in("sinaiticus")
    ]
    counts, what = sum((x.counts for x in leaves), Counter()), "with" if with_edition else "without"
    report(f"{what} an edition", tool("score_corrections").summary(counts))
    report(
        "changes with a proposal on or beside their line", f"{counts['near']}/{counts['changes']}"
    )
    verdicts = [x for leaf in leaves for x in leaf.verdicts]
    for least, most in (0.9, 2), (0.5, 0.9), (0, 0.5):
        own = [is_right for x, is_right in verdicts if least <= x.sureness < most]
        report(f"exactly right, of those from {least:.0%} sure", f"{sum(own)}/{len(own)}")
    leaning = [is_right for x, is_right in verdicts if x.leans_on_edition]
    report("exactly right, of those that lean on the edition", f"{sum(leaning)}/{len(leaning)}")
    return [x for leaf in leaves for x in leaf.hands]


def hands(known):
    random = np.random.default_rng(0)
    told = sum((hands_told(known, random) for _ in range(DRAWS)), Counter())
    for hand, count in Counter(hand for _, hand in known).most_common():
        own = Counter({name: n for (true, name), n in told.items() if true == hand})
        right, unsure = (own[x] / own.total() for x in (hand, ""))
        shares = f"{right:.0%} right, {unsure:.0%} not sure, {1 - right - unsure:.0%} wrong"
        report(f"hand {hand}, {count} writings", shares)


def run(folder):
    hands(effects(False))
    effects(True)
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
