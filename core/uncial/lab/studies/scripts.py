"""Young and Holley's three ways to tell scripts apart, and what their pieces gain by voting.

See D. Young and K. Holley, "Classification of Handwriting", Raytheon Technology Today, 2018, issue
1.
"""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.errors import UncialError
from uncial.lab.studies import Plan
from uncial.networks.losses import softmax
from uncial.progress import Progress, part_of, ticking
from uncial.reports.content import Curves, Part, Report, Spread, Table, matrix
from uncial.survey.scripts.identifier import require_scripts, train_on_strips
from uncial.survey.scripts.methods import METHODS
from uncial.survey.scripts.ngram_profiles import NgramProfiles
from uncial.survey.scripts.pieces import Example, vote, windows
from uncial.survey.scripts.strip import strip_of

LEAST_FOLDS, VOTES, DRAWS = 3, (1, 3, 5, 7, 9, 15), 40
HAMMING, TOGETHER = f"{METHODS['ngram']}, Hamming", "SIFT words and CNN together"
TITLES = METHODS | {"ngram": f"{METHODS['ngram']}, cosine"}
CAVEATS = (
    "Lines are binarized, redrawn with one pen and cut to equal windows. Still, where each script"
    " comes from one source, its century, hands and cropping help to name it, and the figures are"
    " optimistic. The paper has over 75%, up to 87% and up to 95% per word for SURF, n-grams and a"
    " CNN, but it tells languages apart, which is harder."
)


class _Line(NamedTuple):
    strip: Array
    script: str
    group: str


class _Trial(NamedTuple):
    """One method on one split: for each line tested, (pieces, scripts) of chances."""

    lines: Sequence[_Line]
    chances: Sequence[Array]
    seconds: float


def run(name: str, examples: Sequence[Example], plan: Plan, progress: Progress) -> Report:
    lines = _lines_of(examples, part_of(progress, 0, 0.1))
    seconds = _second_sources({line.script for line in lines})
    first = [line for line in lines if line.script not in seconds]
    second = [line for line in lines if line.script in seconds]
    scripts = tuple(sorted({line.script for line in first}))
    require_scripts(scripts)
    lone = [x for x in scripts if len({line.group for line in first if line.script == x}) == 1]
    first = [
        x._replace(group=f"line {at}") if x.script in lone else x for at, x in enumerate(first)
    ]
    trials, beyond = defaultdict(list), defaultdict(list)
    splits = list(_splits(first, scripts, plan))
    for done, (seen, unseen) in enumerate(splits):
        step = part_of(progress, *(0.1 + 0.9 * (done + x) / len(splits) for x in (0, 1)))
        for title, chances, taken in _opinions(seen, [*unseen, *second], scripts, plan.seed, step):
            trials[title].append(_Trial(unseen, chances[: len(unseen)], taken))
            beyond[title].append(_Trial(second, chances[len(unseen) :], taken))
    notes = [
        f"{name}: {len(first)} lines or words of {len(scripts)} scripts, split by group. Figures"
        f" are means ± standard deviations of {len(splits)} splits, seed {plan.seed}.",
        CAVEATS,
    ]
    if lone:
        notes.append(f"With one group each, these are split by line: {', '.join(lone)}.")
    if blank := len(examples) - len(lines):
        notes.append(f"No writing was found in {blank} of the examples, which are left out.")
    parts = _comparison(trials, scripts, plan.seed)
    if second:
        parts.append(_second_table(beyond, seconds, scripts))
    return Report("Three ways to tell scripts apart", notes, parts)


def _lines_of(examples: Sequence[Example], progress: Progress) -> list[_Line]:
    lines = []
    for done, example in enumerate(examples):
        progress(done / len(examples), "Cutting up the examples")
        if len(windows(strip := strip_of(example.image))):
            lines.append(_Line(strip, example.script, example.group))
    return lines


def _second_sources(names: set[str]) -> dict[str, str]:
    """SCRIPT_SOURCE beside SCRIPT is more of that script, from elsewhere."""
    found = {x: x.partition("_")[0] for x in names if "_" in x and x.partition("_")[0] in names}
    return found if len(names) - len(found) > 1 else {}


def _splits(
    lines: Sequence[_Line], scripts: Sequence[str], plan: Plan
) -> Iterator[tuple[list[_Line], list[_Line]]]:
    """(seen, left out). Each script's groups are dealt out in turn, so that all are learned."""
    random, count = np.random.default_rng(plan.seed), max(plan.splits, LEAST_FOLDS)
    folds: dict[str, int] = {}
    for script in scripts:
        groups = sorted({x.group for x in lines if x.script == script} - folds.keys())
        folds |= dict(zip(groups, random.permutation(len(groups)) % count, strict=True))
    for fold in sorted(set(folds.values()))[: plan.splits]:
        seen = [line for line in lines if folds[line.group] != fold]
        if lacking := sorted(set(scripts) - {line.script for line in seen}):
            raise UncialError(
                f"There are too few examples of {lacking[0]} to learn from some and test others."
            )
        yield seen, [line for line in lines if folds[line.group] == fold]


def _opinions(
    seen: Sequence[_Line],
    tested: Sequence[_Line],
    scripts: Sequence[str],
    seed: int,
    progress: Progress,
) -> Iterator[tuple[str, list[Array], float]]:
    """Each method's title, its chances for each tested line, and its time to learn."""
    strips = {script: [x.strip for x in seen if x.script == script] for script in scripts}
    pieces = [windows(line.strip) for line in tested]
    found = {}
    for done, method in enumerate(METHODS):
        step = part_of(progress, done / len(METHODS), (done + 1) / len(METHODS))
        start = time.perf_counter()
        judge = train_on_strips(strips, [method], seed, step).judges[method]
        taken = time.perf_counter() - start
        with ticking(step, 1, f"Testing: {METHODS[method]}"):
            found[method] = [judge.chances(x) for x in pieces], taken
        yield TITLES[method], *found[method]
        if isinstance(judge, NgramProfiles):
            yield HAMMING, [softmax(-judge.hamming_distances(x)) for x in pieces], taken
    if "cnn" in found:
        (sift, one), (cnn, other) = found["sift"], found["cnn"]
        yield TOGETHER, [(a + b) / 2 for a, b in zip(sift, cnn, strict=True)], one + other


def _pieces_right(trial: _Trial, scripts: tuple[str, ...]) -> float:
    pairs = zip(trial.lines, trial.chances, strict=True)
    return float(np.concatenate([x.argmax(1) == scripts.index(y.script) for y, x in pairs]).mean())


def _verdicts(trial: _Trial, scripts: tuple[str, ...]) -> list[str]:
    return [vote(scripts, chances).script for chances in trial.chances]


def _lines_right(trial: _Trial, scripts: tuple[str, ...]) -> float:
    return float(np.mean(np.array(_verdicts(trial, scripts)) == [x.script for x in trial.lines]))


def _votes_right(trial: _Trial, scripts: tuple[str, ...], votes: int, seed: int) -> float:
    """Pieces are drawn from one group, as a page's are: their mistakes are not independent.
    Every script counts alike."""
    random, groups = np.random.default_rng(seed), defaultdict(list)
    right: dict[str, list[bool]] = defaultdict(list)
    for line, chances in zip(trial.lines, trial.chances, strict=True):
        groups[line.script, line.group].append(chances)
    for (script, _), own in groups.items():
        pool = np.concatenate(own)
        drawn = (np.resize(random.permutation(len(pool)), votes) for _ in range(DRAWS))
        right[script] += [vote(scripts, pool[x]).script == script for x in drawn]
    return float(np.mean([np.mean(x) for x in right.values()]))


def _comparison(trials: dict[str, list[_Trial]], scripts: tuple[str, ...], seed: int) -> list[Part]:
    by_line = {
        title: Spread.of([_lines_right(x, scripts) for x in own], 100)
        for title, own in trials.items()
    }
    rows = [
        [
            title,
            Spread.of([_pieces_right(x, scripts) for x in own], 100),
            by_line[title],
            Spread.of([x.seconds for x in own]),
        ]
        for title, own in trials.items()
    ]
    curves = {
        title: {
            float(n): Spread.of([_votes_right(x, scripts, n, seed) for x in own], 100)
            for n in VOTES
        }
        for title, own in trials.items()
    }
    best = max(by_line, key=lambda title: by_line[title].mean)
    truth = np.array([line.script for x in trials[best] for line in x.lines])
    read = np.array([script for x in trials[best] for script in _verdicts(x, scripts)])
    header = "method", "per piece, %", "per line, %", "training, s"
    caption = "Accuracy against the number of pieces that vote, all scripts counting alike"
    return [
        Table("scripts", "Accuracy on groups left out", header, rows),
        Table(
            "votes",
            f"{caption}, %",
            ["method", *map(str, VOTES)],
            [[title, *curve.values()] for title, curve in curves.items()],
        ),
        Curves("votes-plot", caption, "votes", "accuracy, %", curves),
        matrix("confusion", f"Lines as named by the best method: {best}", truth, read),
    ]


def _second_table(
    trials: dict[str, list[_Trial]], seconds: dict[str, str], scripts: tuple[str, ...]
) -> Table:
    rows = []
    for source, script in sorted(seconds.items()):
        for title, own in trials.items():
            kept = [at for at, line in enumerate(own[0].lines) if line.script == source]
            lines = [own[0].lines[at]._replace(script=script) for at in kept]
            its = [_Trial(lines, [x.chances[at] for at in kept], 0) for x in own]
            named = [verdict for x in its for verdict in _verdicts(x, scripts)]
            rows.append(
                [
                    source,
                    title,
                    Spread.of([_pieces_right(x, scripts) for x in its], 100),
                    Spread.of([_lines_right(x, scripts) for x in its], 100),
                    max(scripts, key=named.count),
                ]
            )
    header = "source", "method", "per piece, %", "per line, %", "most often named"
    return Table("second-source", "Accuracy on a source that was never learned", header, rows)
