"""Scribal habits as Uncial counts them, beside an XML file's own counts and a true text's.

An instance on the unchecked leaves is right if the true text has one of its kind at its word.
"""

import json
from collections import Counter

from benchmarks.common import report, uncial
from support.shared import DATA, leaves_in, photograph
from support.xml_counts import counts_in

PAUL = DATA / "scholars-files" / "sinaiticus-paul-v191.xml"
LEADING = 4


def run(folder):
    paul()
    leaves()


def paul():
    done = uncial("habits", PAUL, "--json")
    counts, (sacred, hands) = json.loads(done.text)["counts"], counts_in(PAUL)
    own = {(x["habit"], x["kind"]): x["total"] for x in counts if not x["detail"]}
    report("Paul: nomina sacra, and in the XML", f"{own['nomina sacra, contracted', '']}, {sacred}")
    for hand, count in hands.most_common():
        report(
            f"Paul: corrections by {hand}, and in the XML", f"{own['corrections', hand]}, {count}"
        )
    report("Paul: time and memory", f"{done.seconds:.1f} s, {done.megabytes:.0f} MB")


def leaves():
    images = [*map(photograph, leaves_in("sinaiticus"))]
    options = "--edition", DATA / "editions" / "Rev.txt", "--json", "--no-proposals"
    read, true = (
        json.loads(uncial("habits", *pages, *options).text)["instances"]
        for pages in (images, [x.with_suffix(".diplomatic.txt") for x in images])
    )
    for title, instances in ("true text", true), ("unchecked", read):
        kinds = Counter(x["detail"] for x in instances if x["habit"] == "itacisms")
        leading = ", ".join(f"{kind} {count}" for kind, count in kinds.most_common(LEADING))
        report(f"leading itacisms, {title}", leading)
    names = {(x["habit"], x["detail"] * (x["habit"] == "itacisms")) for x in true}
    for habit, detail in sorted(names | {("itacisms", "")}):
        truth, found = (
            [x for x in each if x["habit"] == habit and detail in ("", x["detail"])]
            for each in (true, read)
        )
        figures = [f"true {len(truth)}"]
        for standing in "unchecked", "doubtful":
            own = [x for x in found if x["standing"] == standing]
            figures.append(f"{standing} {len(own)} ({(_keys(own) & _keys(truth)).total()} right)")
        report(f"{habit} {detail}", ", ".join(figures))


def _keys(instances):
    return Counter((x["reference"], x["expected"], x["kind"], x["detail"]) for x in instances)
