"""Words and marks, from the `igntp` export, against the published transcriptions."""

from collections import Counter

from benchmarks.common import report, uncial
from benchmarks.unlabelled import REVELATION, WAYS, learned
from support.diplomatic import f_measure, scored, summary
from support.shared import leaves_in, photograph


def counts_of(names, folder, *options):
    options = "--format", "igntp", "--out", folder, "--again", *options
    uncial("read", *map(photograph, names), *options)
    return sum((scored(x, (folder / f"{x}.xml").read_text("utf-8")) for x in names), Counter())


def run(folder):
    names, out, edition = leaves_in("sinaiticus"), folder / "igntp", ("--edition", REVELATION)
    if not (model := folder / "sinaiticus--edition.uncial-model").exists():
        learned(names, model, WAYS["--edition"])
    ways = {
        "first reading": ["--no-verses"],
        "with the edition": edition,
        "having learned the manuscript, with the edition": [*edition, "--model", model],
    }
    for how, options in ways.items():
        counts = counts_of(names, out, *options)
        report(how, f"word breaks {f_measure(counts, 'word'):.1%}; {summary(counts)}")
    for title in "alexandrinus", "p47":
        counts = counts_of(leaves_in(title), out, "--no-verses")
        report(
            title, ", ".join(f"{x} {f_measure(counts, x):.0%}" for x in ("overline", "final nu"))
        )
