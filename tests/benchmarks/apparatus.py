"""CNTR's manuscripts of Mark, three of them in turn with the other six as witnesses, checked
against a count that shares no code with Uncial. The method was developed on Sinaiticus."""

import json
import resource
import shutil

from benchmarks.common import report, uncial
from support.shared import DATA
from support.witness_count import Count

FILES = DATA / "scholars-files"
EDITION, SINAITICUS = DATA / "editions" / "Mark.txt", FILES / "cntr-sinaiticus-mark.txt"
WITNESSES = sorted((FILES / "witnesses-of-mark").glob("*.txt"))
LEAF = DATA / "leaves" / "sinaiticus" / "sinaiticus-rev-06-06.jpg"


def with_cpu_time(*arguments):
    def spent():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = spent()
    return uncial(*arguments), spent() - before


def collated(manuscript, witnesses):
    return with_cpu_time(
        "collate", manuscript, "--edition", EDITION, "--json", "--witness", *witnesses
    )


def check(manuscript, witnesses, found):
    count = Count(EDITION, manuscript, witnesses)
    differences = [x for page in found["pages"] for x in page["differences"]]
    variants = [x for x in differences if not x["spelling"]]
    for what, own in ("all differences", differences), ("besides spelling", variants):
        tally, _ = count.compared(own)
        share = f"{tally[True] / tally.total():.1%} ({tally[True]}/{tally.total()})"
        report(f"{manuscript.stem}: witnesses placed alike, {what}", share)
    report("  singular readings", f"{sum(x['singular'] for x in variants)} of {len(variants)}")
    report("  entries", len(found["apparatus"]))
    report("  omissions in a lacuna", len([*count.omissions_in_lacunae(found["apparatus"])]))


def run(folder):
    _, plain = with_cpu_time("read", LEAF)
    done, seconds = collated(SINAITICUS, WITNESSES)
    report("CPU time with six witnesses", f"{seconds:.1f} s, {seconds / plain:.1f} plain readings")
    report("peak memory", f"{done.megabytes:.0f} MB")
    check(SINAITICUS, WITNESSES, json.loads(done.text))
    for times in 2, 4:
        copies = [
            shutil.copyfile(path, folder / f"{path.stem}-{copy}.txt")
            for path in WITNESSES
            for copy in range(times)
        ]
        done, seconds = collated(SINAITICUS, copies)
        report(
            f"with {len(copies)} witnesses",
            f"{seconds:.1f} s, {seconds / plain:.1f} plain readings, {done.megabytes:.0f} MB",
        )
    for manuscript in (x for x in WITNESSES if x.stem in ("02", "03")):
        others = [SINAITICUS, *(x for x in WITNESSES if x != manuscript)]
        check(manuscript, others, json.loads(collated(manuscript, others)[0].text))
