"""Measure Uncial on the shared manuscripts.

usage: python tests/benchmarks [PART...] [--keep DIR]

PART is any of those in PARTS below; the default is all of them. With --keep,
trained models and other results are left in DIR, and the models there are used again.
"""

import argparse
import os
import platform
import sys
import tempfile
from pathlib import Path

sys.path[:1] = (str(Path(__file__).resolve().parents[2] / x) for x in ("tests", "packaging"))
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from benchmarks import (
    accuracy,
    apparatus,
    batches,
    binarization,
    collation,
    correcting,
    corrections,
    diplomatic,
    exchange,
    habits,
    hands,
    identifying,
    lab,
    latency,
    library_leaves,
    opening,
    pen,
    plates,
    proofreading,
    regions,
    review,
    robustness,
    safety,
    scripts,
    search,
    speed,
    sync,
    teaching,
    transcribers,
    unlabelled,
    whole_words,
    window,
)
from support.shared import SINAITICUS

PARTS = {
    "leaves": library_leaves.run,
    "diplomatic": diplomatic.run,
    "unlabelled": unlabelled.run,
    "manuscript": unlabelled.manuscripts,
    "eighty": unlabelled.eighty_leaves,
    "unseen": unlabelled.other_leaves,
    "teaching": teaching.in_the_window,
    "few-lines": teaching.by_command,
    "pages": accuracy.pages,
    "few": accuracy.few_examples,
    "robustness": robustness.run,
    "speed": speed.run,
    "window": window.run,
    "opening": opening.run,
    "latency": latency.run,
    "proofreading": proofreading.run,
    "walk": safety.walk,
    "reopening": safety.reopening,
    "long-export": safety.long_export,
    "sync": sync.run,
    "review": review.run,
    "search": search.run,
    "whole-words": whole_words.run,
    "collation": collation.run,
    "apparatus": apparatus.run,
    "identifying": identifying.run,
    "exchange": exchange.run,
    "corrections": corrections.run,
    "correcting": correcting.run,
    "habits": habits.run,
    "transcribers": transcribers.run,
    "hands": hands.run,
    "plates": plates.run,
    "pen": pen.run,
    "binarization": binarization.run,
    "regions": regions.run,
    "scripts": scripts.run,
    "batches": batches.run,
    "lab": lab.best_settings,
    "studies": lab.studies,
}

parser = argparse.ArgumentParser(usage=__doc__)
parser.add_argument("parts", nargs="*", choices=[[], *PARTS])
parser.add_argument("--keep", type=Path)
arguments = parser.parse_args()
if not SINAITICUS.is_dir():
    sys.exit(f"The benchmarks need the manuscripts in {SINAITICUS}.")
print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
with tempfile.TemporaryDirectory() as scratch:
    folder = arguments.keep or Path(scratch)
    folder.mkdir(parents=True, exist_ok=True)
    os.environ["XDG_DATA_HOME"] = str(Path(scratch, "data"))
    for part in arguments.parts or PARTS:
        print(f"\n{part}")
        PARTS[part](folder)
