"""Time and memory beside Tesseract's, in turns so that both meet the same noise."""

import compileall
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, median

from benchmarks.common import process, rate, report, timed, uncial
from benchmarks.robustness import four_columns
from support import leaves
from support.shared import TRANSCRIBED, UNTRANSCRIBED, leaves_in, photograph
from uncial.cores import core_count
from uncial.learning.practice_leaf import draw_leaf


def tesseract(name):
    return process("tesseract", photograph(name), "-", "-l", "grc", OMP_THREAD_LIMIT="1")


def beside_tesseract(folder):
    uncial("read", photograph(TRANSCRIBED[0]))
    turns = [
        (tesseract(name), [uncial("read", photograph(name)) for _ in range(3)])
        for name in TRANSCRIBED
    ]
    theirs = sum(peer.seconds for peer, _ in turns)
    ours = sum(median(run.seconds for run in runs) for _, runs in turns)
    training = uncial("train", *map(photograph, TRANSCRIBED), "--out", folder / "five.uncial-model")
    report(
        "Tesseract's error rate",
        rate((x, t[0].text) for x, t in zip(TRANSCRIBED, turns, strict=True)),
    )
    report("one page, whole process", _ratio(ours / len(turns), theirs / len(turns)))
    report(
        "peak memory for a page", f"{max(r.megabytes for _, runs in turns for r in runs):.0f} MB"
    )
    report("training on five pages, against reading them", _ratio(training.seconds, theirs))
    names = [*TRANSCRIBED, *UNTRANSCRIBED]

    def our_folder():
        return uncial("read", *map(photograph, names), "--out", folder / "texts", "--again").seconds

    before = our_folder()
    with ThreadPoolExecutor(core_count()) as pool:
        theirs = timed(lambda: list(pool.map(tesseract, names)))
    report(
        f"{len(names)} pages on all cores",
        _ratio(median([before, our_folder(), our_folder()]), theirs),
    )


def library_leaves():
    turns = [
        (
            tesseract(x),
            [uncial("read", photograph(x)) for _ in range(3)],
            uncial("read", photograph(x), "--adapt"),
        )
        for x in leaves_in("sinaiticus")[::3]
    ]
    theirs = mean(peer.seconds for peer, _, _ in turns)
    ours = mean(median(run.seconds for run in runs) for _, runs, _ in turns)
    report("a library leaf, whole process", _ratio(ours, theirs))
    report("  peak memory", f"{max(x.megabytes for _, runs, _ in turns for x in runs):.0f} MB")
    adapting = mean(run.seconds for _, _, run in turns)
    report("  with --adapt", f"{adapting:.2f} s, {adapting / ours:.1f} times a plain reading")


def _ratio(ours, theirs):
    return f"{ours:.2f} s against {theirs:.1f} s: {theirs / ours:.1f} times as fast"


def run(folder):
    # As an installation does, whatever this environment says about writing bytecode.
    for source in "core", "app":
        compileall.compile_dir(Path(__file__).parents[2] / source, quiet=1)
    if shutil.which("tesseract"):
        library_leaves()
        beside_tesseract(folder)
    else:
        report("Tesseract is not installed", "apt-get install tesseract-ocr tesseract-ocr-grc")
    leaf = four_columns()[..., None].repeat(3, axis=2)
    large = uncial("read", leaves.save(leaf, folder / "large.jpg", quality=90))
    report(
        f"a {leaf[..., 0].size / 1e6:.0f}-megapixel page",
        f"{large.seconds:.2f} s, {large.megabytes:.0f} MB",
    )
    for columns in 1, 2, 4, 8:
        lines = leaves.leaf_lines(24) * 2 * columns
        image = draw_leaf(leaves.starter(), lines, columns)
        seconds = min(timed(lambda image=image: leaves.read_pixels(image)) for _ in range(2))
        letters = sum(map(len, lines))
        report(
            f"a synthetic page of {letters} letters", f"{1e3 * seconds / letters:.2f} ms a letter"
        )
