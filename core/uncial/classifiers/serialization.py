"""Serializing fitted estimators as JSON and plain arrays. Only the classes listed here can be
deserialized, and that only sets their settings and learned attributes."""

from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.cascade import Cascade
from uncial.classifiers.layers import FeedForwardNetwork, NaiveBayes, Softmax
from uncial.classifiers.letter_classifier import LetterClassifier
from uncial.classifiers.machine import Kernel, KernelMachine
from uncial.classifiers.method import Method
from uncial.classifiers.svm import HingeSVM, OneVersusAllSVM
from uncial.features.base import Combined
from uncial.features.frames import Frame, Steady
from uncial.features.gradients import GradientDirections, Ridges, StrokePatterns
from uncial.features.grids import Grid, Loops, Zoning
from uncial.features.matrices import Correlation, Pixels, SingularVectors
from uncial.features.svd import SVD1D, SVD2D

# These names are part of the model format.
KINDS: dict[str, type] = {
    "namer": LetterClassifier,
    "method": Method,
    "steady": Steady,
    "frame": Frame,
    "combined": Combined,
    "gradients": GradientDirections,
    "ridges": Ridges,
    "patterns": StrokePatterns,
    "pixels": Pixels,
    "svd1": SVD1D,
    "svd2": SVD2D,
    "singular": SingularVectors,
    "correlation": Correlation,
    "grid": Grid,
    "zoning": Zoning,
    "loops": Loops,
    "ls-svm": OneVersusAllSVM,
    "svm": HingeSVM,
    "softmax": Softmax,
    "bayes": NaiveBayes,
    "network": FeedForwardNetwork,
    "cascade": Cascade,
    "machine": KernelMachine,
    "kernel": Kernel,
}
_NAMES = {kind: name for name, kind in KINDS.items()}


def _is_learned(name: str) -> bool:
    return name.endswith("_") and not name.startswith("_")


def serialize(value: Any, arrays: dict[str, Array], prefix: str) -> Any:
    """Turn a fitted estimator, `value`, into data that JSON can hold.

    Its arrays are added to `arrays`, each named by `prefix` and a number.
    """

    def each(values: dict[str, Any]) -> dict[str, Any]:
        return {name: serialize(item, arrays, prefix) for name, item in values.items()}

    if isinstance(value, np.ndarray):
        if value.dtype.kind in "UO":
            return {"labels": value.tolist()}
        arrays[name := f"{prefix}.{len(arrays)}"] = value
        return {"array": name}
    if isinstance(value, list | tuple):
        return [serialize(item, arrays, prefix) for item in value]
    if type(value) not in _NAMES:
        return value.item() if isinstance(value, np.generic) else value
    if is_dataclass(value):
        settings = {entry.name: getattr(value, entry.name) for entry in fields(value)}
    else:
        settings = value.get_params(deep=False)
    learned = {name: item for name, item in vars(value).items() if _is_learned(name)}
    return {"kind": _NAMES[type(value)], "settings": each(settings), "learned": each(learned)}


def deserialize(data: Any, arrays: dict[str, Array]) -> Any:
    """Rebuild an estimator from the `data` and the `arrays` of `serialize`."""
    if isinstance(data, list):
        return tuple(deserialize(item, arrays) for item in data)
    if not isinstance(data, dict):
        return data
    if "kind" not in data:
        return arrays[data["array"]] if "array" in data else np.array(data["labels"])
    value = KINDS[data["kind"]](**{k: deserialize(v, arrays) for k, v in data["settings"].items()})
    vars(value).update(
        {k: deserialize(v, arrays) for k, v in data["learned"].items() if _is_learned(k)}
    )
    return value
