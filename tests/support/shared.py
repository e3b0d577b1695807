"""The real manuscripts, which lie beside the checkout and are never copied into it."""

import importlib.util
import json
from functools import cache
from pathlib import Path

from rapidfuzz.distance import Levenshtein

SHARED = Path(__file__).resolve().parents[3] / "shared"
DATA = SHARED / "data"
SINAITICUS = DATA / "sinaiticus"
MODEL_LABELLED = Path(__file__).resolve().parents[1] / "benchmarks" / "model_labelled"
TRANSCRIBED = ("acts-05a", "acts-05b", "1timothy-06", "mark-08", "1corinthians-11")
OTHER_SCRIBES = ("isaiah-06", "judith-06", "tobit-08")
UNTRANSCRIBED = ("2esdras-23", *OTHER_SCRIBES)


@cache
def scorer():
    spec = importlib.util.spec_from_file_location("score", SHARED / "tools" / "score.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    # The same distance, a hundred times faster.
    module.distance = Levenshtein.distance
    return module


def truth_of(name):
    folder = MODEL_LABELLED if name in OTHER_SCRIBES else SINAITICUS
    return json.loads((folder / f"{name}.truth.json").read_text("utf-8"))


def errors_in(name, text):
    """(errors, letters). Of the other scribes' pages only the first column is transcribed."""
    if name in OTHER_SCRIBES:
        text = text.split("\n\n")[0]
    return scorer().score(truth_of(name), text)[:2]


def photograph(name):
    return SINAITICUS / (f"{name}.png" if name == "2john-detail" else f"{name}.jpg")
