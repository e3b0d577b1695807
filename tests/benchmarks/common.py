"""Running and timing whole processes, and the models that several parts need."""

import os
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple

from support.shared import TRANSCRIBED, errors_in, photograph

# A child's peak memory starts from its parent's, so a small go-between starts it.
MEASURE = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[2:]).pid, 0)
open(sys.argv[1], "w").write(f"{time.perf_counter() - start} {usage.ru_maxrss}")
sys.exit(os.waitstatus_to_exitcode(status))
"""


class Run(NamedTuple):
    text: str
    seconds: float
    megabytes: float


def process(*command, **environment):
    with tempfile.NamedTemporaryFile("r") as figures:
        wrapped = [sys.executable, "-c", MEASURE, figures.name, *map(str, command)]
        done = subprocess.run(
            wrapped, capture_output=True, encoding="utf-8", env=os.environ | environment
        )
        if done.returncode:
            sys.exit(done.stderr)
        seconds, peak = map(float, figures.read().split())
    return Run(done.stdout, seconds, peak / (1e6 if sys.platform == "darwin" else 1e3))


def uncial(*arguments):
    return process(sys.executable, "-m", "uncial_app", *arguments)


def timed(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def others(name):
    return [other for other in TRANSCRIBED if other != name]


def model_from(names, folder, *options):
    """The file of a model trained from nothing on these pages, by `uncial train`."""
    path = folder / f"{'+'.join(names)}.uncial-model"
    if not path.exists():
        uncial("train", *map(photograph, names), "--out", path, *options)
    return path


def rate(readings):
    """Character error rate over (page name, text) pairs."""
    errors, letters = map(sum, zip(*(errors_in(*reading) for reading in readings), strict=True))
    return f"{errors / letters:.2%} ({errors}/{letters})"


def report(what, figure):
    print(f"  {what:<66} {figure}", flush=True)
