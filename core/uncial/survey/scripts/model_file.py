"""The scripts model file: a zip of plain arrays and one JSON document, like a page model's."""

from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from uncial.arrays import Array
from uncial.files import read_bytes
from uncial.outputs import write_output
from uncial.reading.archive import MOST_MEGABYTES, packed, unpacked
from uncial.survey.network import ImageClassifier
from uncial.survey.scripts.cnn import PieceNetwork
from uncial.survey.scripts.identifier import Judge, ScriptModel
from uncial.survey.scripts.ngram_profiles import NgramProfiles
from uncial.survey.scripts.pieces import WIDTH
from uncial.survey.scripts.sift_words import SiftWords
from uncial.survey.scripts.strip import HEIGHT

# The strip's geometry, the tokens and the SIFT settings are part of the format.
FORMAT, FORMAT_VERSION, SUFFIX = "uncial-scripts", 2, ".uncial-scripts"


def save_scripts(model: ScriptModel, path: Path) -> None:
    """Save the `model` of scripts at `path`."""
    header: dict[str, Any] = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "scripts": model.scripts,
        "lines": model.lines,
        "methods": model.methods,
    }
    if isinstance(cnn := model.judges.get("cnn"), PieceNetwork):
        header["network"] = cnn.classifier.network.description()
    arrays = {
        f"{method}.{name}": array
        for method, judge in model.judges.items()
        for name, array in _arrays_of(judge).items()
    }
    write_output(path, packed(header, arrays))


def load_scripts(path: Path) -> ScriptModel:
    """Load the model of scripts at `path`. Raises FileError if it is damaged."""
    content = read_bytes(path, MOST_MEGABYTES)
    with unpacked(content, path, FORMAT, FORMAT_VERSION, "a model of scripts") as (header, arrays):
        judges = {method: _judge_from(method, header, arrays) for method in header["methods"]}
        model = ScriptModel(tuple(header["scripts"]), tuple(header["lines"]), judges)
        chances = model.chances(np.eye(HEIGHT, WIDTH, dtype=np.uint8)[None])
        if chances.shape != (1, len(model.scripts)) or not np.isfinite(chances).all():
            raise ValueError("the arrays do not fit together")
        if not all(isinstance(script, str) and script for script in model.scripts):
            raise ValueError("a script has no name")
    return model


def _arrays_of(judge: Judge) -> dict[str, Array]:
    if isinstance(judge, PieceNetwork):
        return judge.classifier.network.arrays()
    return {field.name: getattr(judge, field.name) for field in fields(judge)}


def _judge_from(method: str, header: dict[str, Any], arrays: dict[str, Array]) -> Judge:
    if method == "cnn":
        return PieceNetwork(ImageClassifier.from_file(header, arrays, "cnn."))
    kinds: dict[str, type[SiftWords | NgramProfiles]] = {"sift": SiftWords, "ngram": NgramProfiles}
    return kinds[method](*(arrays[f"{method}.{field.name}"] for field in fields(kinds[method])))
