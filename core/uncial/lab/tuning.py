"""Finding the best settings for a set of letters, by forward search."""

from dataclasses import dataclass, replace

import numpy as np

from uncial.classifiers.letter_classifier import LetterClassifier
from uncial.classifiers.method import FRAMES, Method
from uncial.lab.evaluation import evaluate, folds_of, predictions, require_enough
from uncial.learning.letter_set import LetterSet
from uncial.progress import Progress, silent, ticking

FEATURES = (
    "gradients",
    "ridges",
    "patterns",
    "pixels",
    "svd1",
    "svd2",
    "singular",
    "correlation:rows",
    "correlation:columns",
    "grid:share",
    "grid:threshold",
    "zoning",
    "loops",
)
CLASSIFIERS = "ls-svm:poly2", "svm:linear", "svm:poly2", "svm:rbf", "softmax", "bayes", "network"
AUGMENTATIONS = ("warp",), ("rotate", "slant")
MOST_FEATURES = 3
MOST_LETTERS = 1200
FOLDS, EFFORT = 3, 0.2
# A smaller gain than this is noise, and the earlier, simpler choice stays.
LEAST_GAIN = 0.003
# A winner is compared with another reader only on so many letters, and must lead by more than luck
# would give it this often.
FEWEST_TO_COMPARE, LUCK = 100, 0.05


@dataclass(frozen=True)
class Tuning:
    """The best `method` that a search found.

    `trials` have their cross-validated accuracies. `accuracy` is the winner's on the `tested`
    letters that were set aside before the search.
    """

    method: Method
    trials: dict[Method, float]
    accuracy: float
    tested: int

    def is_better_than(self, right: int, letters: int) -> bool:
        """Whether the method is shown to beat a reader that got `right` of its `letters` right."""
        from scipy.stats import fisher_exact

        own = round(self.accuracy * self.tested)
        table = [[own, self.tested - own], [right, letters - right]]
        is_enough = min(self.tested, letters) >= FEWEST_TO_COMPARE
        return is_enough and bool(fisher_exact(table, alternative="greater").pvalue < LUCK)


def find_best(letters: LetterSet, seed: int = 0, progress: Progress = silent) -> Tuning:
    """Search for the best method for the `letters`, with this `seed`, and report to `progress`.

    Features are added one at a time while that helps. Frames, classifiers and augmentations are
    then tried in turn. The winner is tested on letters that were set aside before the search.
    """
    require_enough(letters)
    final = folds_of(letters, seed)[0]
    some = np.sort(np.random.default_rng(seed).permutation(final.train)[:MOST_LETTERS])
    searched = replace(letters[some], is_running_text=False)
    trials: dict[Method, float] = {}
    steps = MOST_FEATURES * len(FEATURES) + 2 * len(FRAMES) + len(CLASSIFIERS) + 6

    def merit(method: Method) -> float:
        if method not in trials:
            activity = f"Trying {' + '.join(method.features)}, {method.frame}, {method.classifier}"
            share = len(trials) / steps
            trials[method] = evaluate(
                searched, method, seed, lambda *_: progress(share, activity), FOLDS, EFFORT
            ).accuracy
        return trials[method]

    def better(held: Method, rivals: list[Method]) -> Method:
        rival = max(rivals, key=merit)
        return rival if merit(rival) > merit(held) + LEAST_GAIN else held

    best = Method(features=FEATURES[:1], augment=())
    best = better(best, [replace(best, features=(x,)) for x in FEATURES])
    for size in range(1, MOST_FEATURES):
        if len(best.features) == size:
            more = (x for x in FEATURES if x not in best.features)
            best = better(best, [replace(best, features=(*best.features, x)) for x in more])
    best = better(best, [replace(best, frame=x, binary=y) for x in FRAMES for y in (False, True)])
    best = better(best, [replace(best, classifier=x) for x in CLASSIFIERS])
    varied = max((replace(best, augment=x) for x in AUGMENTATIONS), key=merit)
    # Added examples pay off more at full effort than here, so they stay unless they do harm.
    best = better(varied, [best])
    with ticking(progress, 0.95, "Testing the best settings"):
        read = predictions(letters, final, LetterClassifier(best, random_state=seed))
    return Tuning(best, trials, float((read == letters.labels[final.test]).mean()), len(read))
