"""The plates of Sinaiticus and Alexandrinus: their specimens against the transcriptions, and their
measures against the photographs, by methods that share nothing with the plate's."""

import json
import time
from dataclasses import replace
from functools import partial

import cv2
import numpy as np
from rapidfuzz.distance import Levenshtein

import uncial as library
from benchmarks.accuracy import GREEK
from benchmarks.common import report
from support.shared import SINAITICUS
from uncial.document.abbreviations import plain_greek
from uncial.hands.plate.content import PlatePage
from uncial.hands.plate.run import PlateMaker, PlatePages
from uncial.imaging.loader import Source, load_colour

LEAVES = SINAITICUS.parent / "leaves"
NAMES = [
    f"{x}-rev-{y}" for x in ("sinaiticus", "alexandrinus") for y in ("01-01", "03-05", "10-08")
]


def file_of(name, suffix):
    return LEAVES / name.partition("-")[0] / f"{name}{suffix}"


def blue_of(page):
    return load_colour(Source(file_of(page.name, ".jpg")))[..., 2].copy()


def period(profile, least, most):
    """Its strongest period within these bounds, and the strength."""
    spectrum = abs(np.fft.rfft((profile - profile.mean()) * np.hanning(len(profile)), 1 << 16))
    waves = np.arange(int((1 << 16) / most), int((1 << 16) / least))
    return (1 << 16) / waves[spectrum[waves].argmax()], spectrum[waves].max()


def ruler_scale(page):
    """The period of the ruler's millimetre marks, in whichever margin has it."""
    grey = blue_of(page)[300:1200].astype(float)
    lefts = [*range(0, 700, 20), *range(page.width - 700, page.width - 20, 20)]
    return max(
        (period(grey[:, x : x + 20].mean(axis=1), 10, 15) for x in lefts), key=lambda x: x[1]
    )[0]


def is_true(specimen, label, page):
    """Whether the transcription has this letter there, on the line most like the one read."""
    place = specimen.place
    letters = page.columns[place.column - 1].lines[place.line - 1].letters
    letters = [x for x in letters if len(plain_greek(x.label)) == 1]
    read = "".join(plain_greek(x.label) for x in letters)
    at = [x.id for x in letters].index(place.glyphs[0])
    columns = json.loads(file_of(page.name, ".truth.json").read_text("utf-8"))["columns"]
    lines = map(plain_greek, columns[place.column - 1])
    true = min(lines, key=partial(Levenshtein.distance, read))
    kept = (x for x in Levenshtein.opcodes(read, true) if x.tag == "equal")
    return letters[at].label == label and any(x.src_start <= at < x.src_end for x in kept)


def by_photograph(page):
    """In pixels: each column's pitch by its spectrum and its width at half its ink's profile, and
    by label the sizes of letters that are one blot of ink."""
    blue = blue_of(page)
    dark = cv2.morphologyEx(
        cv2.GaussianBlur(blue, (0, 0), 1), cv2.MORPH_BLACKHAT, np.ones((31, 31))
    )
    pitches, widths, sizes = [], [], {}
    for column in page.columns:
        points = np.array([g.anchor for x in column.lines for g in x.letters])
        (left, top), (right, bottom) = np.quantile(points, (0.002, 0.998), axis=0).astype(int)
        middle = (left + right) // 2
        pitches.append(period(dark[top:bottom, middle - 80 : middle + 80].mean(axis=1), 35, 80)[0])
        part = np.ascontiguousarray(dark[top - 80 : bottom + 80, left - 70 : right + 70])
        level, is_ink = cv2.threshold(part, 0, 1, cv2.THRESH_OTSU)
        for band in np.array_split(is_ink[60:-60], 4):
            profile = cv2.blur(band.mean(axis=0)[None], (15, 1))[0]
            widths.append(np.ptp(np.flatnonzero(profile > np.median(profile) / 2)))
        # Otsu's threshold breaks the hairlines.
        stats = cv2.connectedComponentsWithStats((part > 0.6 * level).astype(np.uint8))[2]
        origin = np.array([left - 70, top - 80])
        anchors, boxes = points - origin, stats[1:, :4]
        labels = [g.label for x in column.lines for g in x.letters]
        for x, y, width, height in boxes[stats[1:, 4] > 60]:
            inside = ((anchors > (x, y)) & (anchors < (x + width, y + height))).all(axis=1)
            if inside.sum() == 1:
                sizes.setdefault(labels[inside.argmax()], []).append((width, height))
    return pitches, widths, sizes


def measure(pages):
    pages = [replace(x, pixels_per_mm=ruler_scale(x)) for x in pages[:3]] + pages[3:]
    sources = [Source(file_of(x.name, ".jpg")) for x in pages]
    known = PlatePages(
        lambda at: PlatePage(at, pages[at], partial(load_colour, sources[at])), range(3), ()
    )
    plates = []
    for title, ids in ("Sinaiticus", range(3)), ("Alexandrinus", range(3, 6)):
        start = time.process_time()
        plates.append(plate := PlateMaker().plate(title, ids, known, GREEK))
        report(f"{title}: time for three leaves", f"{time.process_time() - start:.1f} s")
        shown = [(y, x.label, pages[y.place.page]) for x in plate.letters for y in x.specimens]
        wrong = [f"{x[1]} {x[0].place}" for x in shown if not is_true(*x)]
        report("  letters; specimens; misread", f"{len(plate.letters)}; {len(shown)}; {wrong}")
    report("Sinaiticus: pixels to the mm", " ".join(f"{x.pixels_per_mm:.2f}" for x in pages[:3]))
    found = [(x.pixels_per_mm, *by_photograph(x)) for x in pages[:3]]
    for title, own, at in (
        ("line pitch", plates[0].pitch, 1),
        ("column width", plates[0].column_width, 2),
    ):
        other = np.median([y / x[0] for x in found for y in x[at]])
        report(f"  {title}: plate, photograph", f"{own.median:.2f}, {other:.2f} mm")
    # On the other leaves the ink has flaked, and a blot is often only part of a letter.
    gaps, (scale, _, _, blots) = [], found[0]
    for x in PlateMaker().plate("", [0], known, GREEK).letters:
        if len(sizes := np.divide(blots.get(x.label, ()), scale)) < 5:
            continue
        width, height = np.median(sizes, axis=0)
        gaps.append((x.height.median - height, x.width.median - width))
        figures = f"{x.height.median:.2f}, {height:.2f}; {x.width.median:.2f}, {width:.2f} mm"
        report(f"  {x.label} of {len(sizes)}: height; width", figures)
    report(
        f"  median difference of {len(gaps)}: height, width",
        np.median(np.abs(gaps), axis=0).round(2),
    )
    report("  greatest difference: height, width", np.abs(gaps).max(axis=0).round(2))
    return plates


def run(folder):
    measure([library.read(file_of(name, ".jpg"))[0] for name in NAMES])
