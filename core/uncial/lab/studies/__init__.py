"""Repeat the papers' comparisons of methods. Each module's `run` returns a `Report`.

`run_study` runs one of `STUDIES` on a set of letters. The studies of pen strokes and of scripts
take other material, so `lab.run.study_of` calls them itself.
"""

from collections import Counter
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from uncial.progress import Progress, silent

if TYPE_CHECKING:
    from uncial.learning.letter_set import LetterSet
    from uncial.reports.content import Report

STUDIES = {
    "svd": "1D-SVD against 2D-SVD, by rank and kernel (Kajenski)",
    "cascade": "Ways of vectorising, flat and cascaded (Sutradhar)",
    "context": "Features, classifiers and the weight of context (Li)",
    "learning-curve": "Accuracy against examples per letter",
    "pen": "2DPCA against PCA on pen strokes (Sundaram)",
    "scripts": "Three ways to tell scripts apart (Young and Holley)",
}
# These take drawings and sorted lines, where the others take letters.
PEN, SCRIPTS = "pen", "scripts"
FEW_EXAMPLES = 5


@dataclass(frozen=True)
class Plan:
    """How a study is run: over so many `splits`, with seeds from `seed` on. `words` are for the
    study of context to spell, with their counts."""

    seed: int = 0
    splits: int = 3
    words: Counter[str] | None = None

    @property
    def seeds(self) -> range:
        return range(self.seed, self.seed + self.splits)


def run_study(name: str, letters: "LetterSet", plan: Plan, progress: Progress = silent) -> "Report":
    """Run the study with this `name` on the `letters`, as the `plan` says, and report to
    `progress`."""
    from uncial.lab.evaluation import require_enough

    require_enough(letters)
    report = import_module(f"{__name__}.{name.replace('-', '_')}").run(letters, plan, progress)
    kinds = len(set(letters.labels.tolist()))
    about = (
        f"{letters.name}: {len(letters)} letters of {kinds} kinds. {letters.remark}".strip()
        + f" Figures are means ± standard deviations of {plan.splits} splits, seed {plan.seed}."
    )
    report.notes.insert(0, about)
    if len(letters) < FEW_EXAMPLES * kinds:
        warning = f"With under {FEW_EXAMPLES} examples of each letter, these figures say little."
        report.notes.insert(0, warning)
    return report
