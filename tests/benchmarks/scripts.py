"""Five scripts, split by group, and a second source of one. The CNN needs the deep extra."""

from benchmarks.common import report, uncial
from support.shared import DATA
from uncial.survey.scripts.identifier import identify, train_scripts
from uncial.survey.trainer import examples_in

SECOND = "latin_caroline"


def run(folder):
    done = uncial("study", "scripts", DATA / "scripts", "--out", folder / "study-scripts")
    report("study scripts", f"{done.seconds:.0f} s, {done.megabytes:.0f} MB\n\n{done.text}")
    second_source_shown()


def second_source_shown():
    examples = examples_in(DATA / "scripts")[0]
    groups = sorted({x.group for x in examples if x.script == SECOND})
    unseen = [x.image for x in examples if x.group in groups[1::2]]
    for count in 1, 4, 9:
        shown = [x._replace(script="latin") for x in examples if x.group in groups[::2][:count]]
        model = train_scripts([*(x for x in examples if x.script != SECOND), *shown], ["sift"])
        right = sum(x.script == "latin" for x in identify(model, unseen)[0])
        title = f"{SECOND} by SIFT, with {count} other manuscripts of it ({len(shown)} lines) shown"
        report(title, f"{right / len(unseen):.1%} ({right}/{len(unseen)})")
