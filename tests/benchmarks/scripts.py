"""Five scripts, split by group, and a second source of one."""

from benchmarks.common import report, uncial
from support.shared import DATA
from uncial.survey.scripts.identifier import NONE_OF_THESE, identify, train_scripts
from uncial.survey.trainer import examples_in

SECOND = "latin_caroline"


def run(folder):
    done = uncial("study", "scripts", DATA / "scripts", "--out", folder / "study-scripts")
    report("study scripts", f"{done.seconds:.0f} s, {done.megabytes:.0f} MB\n\n{done.text}")
    second_source_shown()
    none_of_these()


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


def none_of_these():
    """A third of each script's groups are left out, and ten lines make a page."""
    examples = examples_in(DATA / "scripts")[0]
    scripts = sorted({x.script for x in examples})
    unseen = {
        (s, g) for s in scripts for g in sorted({x.group for x in examples if x.script == s})[1::3]
    }
    for unknown in SECOND, "arabic", "greek", "hebrew":
        known = [x for x in examples if x.script not in (unknown, SECOND)]
        model = train_scripts([x for x in known if (x.script, x.group) not in unseen], ["sift"])

        def refused(own, model=model):
            pages = [
                identify(model, [x.image for x in own[at : at + 10]])
                for at in range(0, len(own) - 4, 10)
            ]
            return [page.script == NONE_OF_THESE for _, page in pages]

        strangers = refused([x for x in examples if x.script == unknown])
        own = [
            y
            for s in model.scripts
            for y in refused([x for x in known if x.script == s and (s, x.group) in unseen])
        ]
        figures = f"{sum(strangers)}/{len(strangers)}; of known scripts {sum(own)}/{len(own)}"
        report(f"pages given to none of these: {unknown}, never shown", figures)
