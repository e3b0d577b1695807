"""A thousand rounds of edits, with replacements, copies taken mid-write and kills."""

from benchmarks.common import report
from support.sync_storm import Storm

ROUNDS = 1000


def run(folder):
    for name, count in sorted(Storm(folder / "storm").run(ROUNDS).items()):
        report(name, str(count))
    report("saved edits lost, and files opened in part", "none: either would have ended the run")
