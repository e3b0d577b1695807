"""A way of naming letter images, as plain words that a user can type and a file can hold."""

import re
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from uncial.errors import UncialError


class Choice(NamedTuple):
    """A part is written `name` or `name:setting`. `usual` is the setting where none is given."""

    title: str
    pattern: str = ""
    usual: str = ""
    hint: str = ""


_KERNEL = "linear|rbf|poly[1-9][0-9]?", "rbf", "linear, rbf, or poly with its degree, as poly2"
_WAY = "rows|columns", "rows", "rows or columns"
_UP_TO_99, _UP_TO_999 = "[1-9][0-9]?", "[1-9][0-9]{0,2}"

FRAMES = {
    "window": "Steadied, with its neighbours",
    "centred": "Centred in 67 × 76",
    "corner": "In the top left, padded",
    "resized": "Cropped and resized",
}
FEATURES = {
    "gradients": Choice("Gradient directions", "[1-9]|1[0-6]", "8", "cells a side, 1 to 16"),
    "ridges": Choice("Stroke ridges"),
    "patterns": Choice("Stroke patterns"),
    "pixels": Choice("Pixels", *_WAY),
    "svd1": Choice("1D-SVD", _UP_TO_999, "25", "g, from 1 to 999"),
    "svd2": Choice("2D-SVD", f"{_UP_TO_99}x{_UP_TO_99}", "6x6", "p and q, as 6x6"),
    "singular": Choice("Own singular vectors", _UP_TO_99, "3", "how many, 1 to 99"),
    "correlation": Choice("Correlation matrix", *_WAY),
    "grid": Choice("16 × 16 grid", "share|threshold", "share", "share or threshold"),
    "zoning": Choice("3 × 3 zones by stroke"),
    "loops": Choice("Loop detection"),
}
CLASSIFIERS = {
    "ls-svm": Choice("Least-squares SVM", *_KERNEL),
    "svm": Choice("Hinge-loss SVM", *_KERNEL),
    "softmax": Choice("Softmax"),
    "bayes": Choice("Naive Bayes"),
    "network": Choice(
        "Neural network",
        f"{_UP_TO_999}(,{_UP_TO_999}){{0,4}}",
        "100",
        "up to five layers of up to 999 units, as 64,30",
    ),
}
AUGMENTATIONS = {"warp": "Warp at random", "rotate": "Rotate to ±8°", "slant": "Slant"}
MOST_RANK, MOST_ORDER = 999, 8


def split_part(part: str, choices: dict[str, Choice]) -> tuple[str, str]:
    """Parse a `part` such as "svd1:30" into its name and its setting, or the usual setting.

    Raises:
        UncialError: If the `choices` have no such name, or it takes no such setting.
    """
    name, _, setting = part.strip().lower().replace("×", "x").replace(" ", "").partition(":")
    _require_among(name, choices)
    choice = choices[name]
    if setting and not re.fullmatch(choice.pattern, setting):
        raise UncialError(f"{name} takes {choice.hint or 'no setting'}, not {setting}.")
    return name, setting or choice.usual


def _require_among(name: str, choices: dict[str, Any]) -> None:
    if name not in choices:
        raise UncialError(f"{name or 'An empty name'} is not one of {', '.join(choices)}.")


@dataclass(frozen=True)
class Method:
    """The defaults are the best settings known. Features of more numbers than `rank` are reduced
    to it by SVD, unless it is 0. Context looks at runs of `order` letters, and has weight `alpha`
    against 1 − `alpha` for shape."""

    frame: str = "window"
    binary: bool = False
    features: tuple[str, ...] = ("gradients", "ridges", "patterns")
    rank: int = 220
    classifier: str = "ls-svm"
    cascade: bool = False
    augment: tuple[str, ...] = ("warp",)
    order: int = 6
    alpha: float = 0.3

    def __post_init__(self) -> None:
        _require_among(self.frame, FRAMES)
        split_part(self.classifier, CLASSIFIERS)
        for feature in self.features:
            split_part(feature, FEATURES)
        for kind in self.augment:
            _require_among(kind, AUGMENTATIONS)
        if not self.features:
            raise UncialError("A method needs at least one kind of feature.")
        if not (0 <= self.rank <= MOST_RANK and 1 <= self.order <= MOST_ORDER):
            raise UncialError(f"The rank is 0 to {MOST_RANK}, and the order 1 to {MOST_ORDER}.")
        if not 0 <= self.alpha < 1:
            raise UncialError("The weight α must be at least 0 and less than 1.")

    def as_data(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Method":
        lists: dict[str, Any] = {name: tuple(data[name]) for name in ("features", "augment")}
        return cls(**data | lists)

    def __str__(self) -> str:
        """The options that choose this way of naming shapes on the command line."""
        return (
            f"--frame {self.frame} --{'binary' if self.binary else 'grey'}"
            f" --features {'+'.join(self.features)} --rank {self.rank}"
            f" --classifier {self.classifier} --{'cascade' if self.cascade else 'flat'}"
            f" --augment {'+'.join(self.augment) or 'none'}"
        )


def published(frame: str, *features: str, **others: Any) -> Method:
    """Make a method of this `frame` as the papers have it: binary, with no further SVD and no added
    examples."""
    return Method(frame, True, features, rank=0, augment=(), **others)


PRESETS = {
    "best": Method(),
    "kajenski-1d": published("centred", "svd1:30", classifier="svm:poly2", alpha=0.0),
    "kajenski-2d": published("centred", "svd2:6x6", classifier="svm:poly2", alpha=0.0),
    "sutradhar": published("corner", "singular", classifier="network:32", cascade=True, alpha=0.0),
    "li": published("resized", "pixels", "loops", classifier="svm", order=2, alpha=0.4),
}
