"""The real manuscripts, which lie beside the checkout and are never copied into it."""

import importlib.util
import json
import sys
from functools import cache
from pathlib import Path

from rapidfuzz.distance import Levenshtein

SHARED = Path(__file__).resolve().parents[3] / "shared"
DATA = SHARED / "data"
SINAITICUS = DATA / "sinaiticus"
LEAVES = DATA / "leaves"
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


@cache
def tool(name):
    """One of the scorers that build on the first."""
    sys.modules["score"] = scorer()
    spec = importlib.util.spec_from_file_location(name, SHARED / "tools" / f"{name}.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def additions_scorer():
    return tool("score_additions")


def additions_of(name):
    """The model-labelled list of the writing outside the main text, if the leaf has one."""
    path = photograph(name).with_suffix(".additions.json")
    return json.loads(path.read_text("utf-8")) if path.is_file() else None


def leaves_in(folder):
    """The names of the library photographs in one folder."""
    images = (LEAVES / folder).iterdir()
    return sorted(path.stem for path in images if path.suffix in (".jpg", ".png"))


def _file(name, *suffixes):
    folders = SINAITICUS, *sorted(path for path in LEAVES.iterdir() if path.is_dir())
    paths = (folder / (name + suffix) for folder in folders for suffix in suffixes)
    return next(path for path in paths if path.is_file())


def truth_of(name):
    return json.loads(_file(name, ".truth.json").read_text("utf-8"))


def transcription(name):
    return _file(name, ".txt")


def errors_in(name, text):
    """(errors, letters)."""
    return scorer().score(truth_of(name), text)[:2]


def photograph(name):
    return _file(name, ".jpg", ".png") if SHARED.is_dir() else SINAITICUS / f"{name}.jpg"
