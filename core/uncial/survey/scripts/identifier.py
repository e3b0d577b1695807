"""Learning scripts from sorted examples, and naming the script of lines and pages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from uncial.arrays import Array
from uncial.errors import UncialError
from uncial.progress import Progress, part_of, silent, ticking
from uncial.survey.scripts.cnn import PieceNetwork, train_piece_network
from uncial.survey.scripts.methods import METHODS
from uncial.survey.scripts.ngram_profiles import NgramProfiles, train_profiles
from uncial.survey.scripts.pieces import (
    MOST_LINES,
    Example,
    Verdict,
    in_turns,
    pieces_of,
    training_pieces,
    vote,
    windows,
)
from uncial.survey.scripts.sift_words import SiftWords, train_sift_words
from uncial.survey.scripts.strip import strip_of

Judge = SiftWords | NgramProfiles | PieceNetwork
NONE_OF_THESE = "none of these"
# Unseen hands of a known script have had 0.45 and more. Those of an unknown one have had under
# 0.25, but the two overlap when few examples were learned. With so few lines, half of it is asked.
LEAST_LIKENESS, FEW_LINES = 0.4, 3


@dataclass(frozen=True, eq=False)
class ScriptModel:
    """Classifies word-sized pieces by script.

    `lines` is how many examples of each of the `scripts` it learned from; `judges` are by the name
    of their method.
    """

    scripts: tuple[str, ...]
    lines: tuple[int, ...]
    judges: Mapping[str, Judge]

    @property
    def methods(self) -> tuple[str, ...]:
        return tuple(self.judges)

    def chances(self, pieces: Array) -> Array:
        """Return the chance of each script for the `pieces`, (n, HEIGHT, WIDTH), averaged over the
        judges: (n, scripts)."""
        return self.opinions(pieces).mean(axis=0)

    def opinions(self, pieces: Array) -> Array:
        """(judges, pieces, scripts)."""
        if not len(pieces):
            return np.zeros((len(self.judges), 0, len(self.scripts)))
        return np.array([judge.chances(pieces) for judge in self.judges.values()])


def train_scripts(
    examples: Sequence[Example],
    methods: Sequence[str] | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> ScriptModel:
    """Train a model to tell scripts apart.

    Args:
        examples: Lines or words of at least two scripts.
        methods: Any of sift, ngram and cnn, whose chances are averaged. With None they are chosen
            for the number of examples.
        seed: For sampling and training.
        progress: Called with the share done and the current step.
    """
    scripts = sorted({example.script for example in examples})
    require_scripts(scripts)
    _require_methods(methods or ())
    strips = {}
    for done, script in enumerate(scripts):
        with ticking(progress, 0.3 * done / len(scripts), f"Cutting up the {script} examples"):
            own = in_turns([x for x in examples if x.script == script], seed)
            written = (x for x in (strip_of(x.image) for x in own) if len(windows(x)))
            strips[script] = list(islice(written, -(-MOST_LINES // len(scripts))))
    return train_on_strips(strips, methods, seed, part_of(progress, 0.3, 1))


def train_on_strips(
    strips: Mapping[str, Sequence[Array]],
    methods: Sequence[str] | None,
    seed: int,
    progress: Progress = silent,
) -> ScriptModel:
    """Train as `train_scripts` does, from `strips` that `strip.strip_of` has already made, by
    script. `methods`, `seed` and `progress` are as there."""
    for script, own in strips.items():
        if not own:
            raise UncialError(f"No writing was found in the examples of {script}.")
    pieces, labels = training_pieces(list(strips.values()), seed)
    methods = list(dict.fromkeys(methods or _best_methods(len(pieces))))
    judges: dict[str, Judge] = {}
    for done, method in enumerate(methods):
        step = part_of(progress, done / len(methods), (done + 1) / len(methods))
        with ticking(step, 0, f"Learning the scripts: {METHODS[method]}"):
            if method == "sift":
                judges[method] = train_sift_words(pieces, labels, seed)
            elif method == "ngram":
                judges[method] = train_profiles(pieces, labels)
            else:
                judges[method] = train_piece_network(pieces, labels, seed, step)
    return ScriptModel(tuple(strips), tuple(map(len, strips.values())), judges)


def identify(model: ScriptModel, lines: Sequence[Array]) -> tuple[list[Verdict], Verdict]:
    """Name the script of each of the `lines`, which are grey crops, by the `model`. Return the
    verdict on each, and on all of them together."""
    opinions = [model.opinions(pieces_of(line)) for line in lines]
    page = _verdict(model, np.concatenate(opinions, axis=1)) if opinions else Verdict()
    return [_verdict(model, x) for x in opinions], page


def _verdict(model: ScriptModel, opinions: Array) -> Verdict:
    """Only the SVM can tell that writing is like none of its examples."""
    verdict = vote(model.scripts, opinions.mean(axis=0))
    if verdict.script and "sift" in model.judges:
        own = opinions[model.methods.index("sift")]
        at = model.scripts.index(verdict.script)
        least = LEAST_LIKENESS * model.lines[at] / (model.lines[at] + FEW_LINES)
        if (likeness := SiftWords.likeness(own, at)) < least:
            sureness = min(1 - likeness / least / 2, 1) * len(own) / (len(own) + 1)
            return Verdict(NONE_OF_THESE, sureness, verdict.votes)
    return verdict


def require_scripts(scripts: Sequence[str]) -> None:
    if not all(scripts):
        raise UncialError("Every example needs the name of its script.")
    if len(scripts) < 2:
        found = f"all are {scripts[0]}" if scripts else "there are none"
        raise UncialError(f"Telling scripts apart needs examples of at least two, but {found}.")


def _require_methods(methods: Sequence[str]) -> None:
    for method in methods:
        if method not in METHODS:
            raise UncialError(f"The method must be one of {', '.join(METHODS)}, not {method!r}.")


def _best_methods(pieces: int) -> list[str]:
    return ["sift", "cnn"] if pieces >= 2000 else ["sift"]
