"""How batches grow with their pages, here and on a cluster."""

import os
import shutil

from benchmarks.common import report, uncial
from support import leaves
from support.cluster import cluster
from support.shared import SINAITICUS


def _scans(folder, count):
    scans = folder / f"scans{count}"
    for number in range(count):
        if number < 8:
            leaves.save(leaves.scaled(leaves.leaf(4 + number % 4), 0.5), scans / f"{number}.jpg")
        else:
            shutil.copy(scans / f"{number % 8}.jpg", scans / f"{number}.jpg")
    return scans


def run(folder):
    os.environ["XDG_CACHE_HOME"] = str(folder / "cache")
    small = {count: _scans(folder, count) for count in (100, 1000)}
    with cluster(folder) as (address, _):
        for command in "read", "survey":
            for title, where in ("local", ()), ("cluster", ("--scheduler", address)):
                for count, scans in small.items():
                    done = uncial(command, scans, "--out", folder / command, "--again", *where)
                    report(
                        f"{command}, {title}, {count} small pages",
                        f"{done.seconds:.1f} s, {done.megabytes:.0f} MB",
                    )
            done = uncial(command, small[1000], "--out", folder / command)
            report(f"{command}, rerun of 1000 finished pages", f"{done.seconds:.1f} s")
            photographs = sorted(SINAITICUS.glob("*.jpg"))
            one, all_ = (uncial(command, *x, "--jobs", 1) for x in (photographs[:1], photographs))
            each = (all_.seconds - one.seconds) / (len(photographs) - 1)
            report(
                f"{command}, a 12-megapixel page on one core",
                f"{each:.2f} s, {all_.megabytes:.0f} MB",
            )
