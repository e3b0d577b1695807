"""Handwriting, print and pictures, on pages that were left out."""

import csv
import json
from collections import Counter
from pathlib import Path
from statistics import median

import cv2
import numpy as np

from benchmarks.common import report, timed
from support.leaves import scaled, turned
from support.shared import DATA, SINAITICUS, TRANSCRIBED, truth_of
from training.regions import sources
from training.regions.fitting import fit_regions
from uncial.document.geometry import bounds
from uncial.imaging.loader import Source, load_grey
from uncial.survey.regions.finding import find_zones
from uncial.survey.regions.judging import features_of, judge
from uncial.survey.regions.model import (
    HANDWRITING,
    KINDS,
    METHODS,
    PRINT,
    SUFFIX,
    load_regions,
    save_regions,
)
from uncial.survey.regions.pieces import Piece
from uncial.survey.regions.teaching import examples_of, taught
from uncial.survey.zones import Zone, ZoneKind

FOLDS = 3
LETTERS = sorted((DATA / "mixed-pages").glob("*.jpg"))
CODEX = sorted(SINAITICUS.glob("*.jpg"))
PICTURES = json.loads((Path(__file__).parent / "model_labelled/pictures.json").read_text("utf-8"))[
    "pictures"
]


def run(folder):
    models = fold_models(folder)
    letters(models)
    other_scans(models)
    teaching(models)
    codex(models)
    shipped = load_regions()
    manuscripts(shipped)
    scripts(shipped)
    speed(shipped)


def grey_of(path):
    return load_grey(Source(path))


def fold_models(folder):
    """Model k has seen neither page k, k + FOLDS and so on of the letters, nor of the codex."""
    paths = [folder / f"fold-{fold}{SUFFIX}" for fold in range(FOLDS)]
    if not all(path.exists() for path in paths):
        drawn = sources.drawn_samples(DATA)
        pages = [
            *enumerate(sources.letter_samples(x, PICTURES.get(x.stem, [])) for x in LETTERS),
            *enumerate(map(sources.codex_samples, CODEX)),
        ]
        for fold, path in enumerate(paths):
            real = [sample for at, page in pages if at % FOLDS != fold for sample in page]
            save_regions(fit_regions(drawn + real, {}), path)
    return [load_regions(path) for path in paths]


def _share(right, count):
    return f"{right / count:.1%} ({right}/{count})"


def _ink_of(grey, polygon):
    """The columns and rows of the dark pixels within a labelled line."""
    inside = cv2.fillPoly(np.zeros(grey.shape, np.uint8), [polygon], 1) > 0
    level, _ = cv2.threshold(grey[inside], 0, 1, cv2.THRESH_OTSU)
    return np.argwhere(inside & (grey <= level))[:, ::-1]


def kind_found(ink, zones):
    """The kind whose zones cover most of a line's ink; none if all leave half of it uncovered.
    Where zones overlap, a pixel belongs to the one whose middle row is nearest."""
    nearest, kinds = np.full(len(ink), np.inf), np.full(len(ink), -1)
    for zone in zones:
        distance = np.abs(ink[:, 1] - zone.box.centre[1])
        wins = ((ink >= zone.box[:2]) & (ink < zone.box[2:])).all(axis=1) & (distance < nearest)
        nearest[wins], kinds[wins] = distance[wins], KINDS.index(zone.kind)
    return None if (kinds < 0).mean() > 0.5 else int(np.bincount(kinds[kinds >= 0]).argmax())


def _given_piece(ink):
    """A straight piece through a labelled line's ink, as high as the middle half of that."""
    fit = np.polyfit(*ink.T, 1)
    size = max(2.0, 0.75 * np.ptp(np.percentile(ink[:, 1] - np.polyval(fit, ink[:, 0]), (25, 75))))
    columns = np.arange(ink[:, 0].min(), ink[:, 0].max() + 1)
    return Piece(int(columns[0]), np.polyval(fit, columns), size, size, size)


def _overlap(box, other):
    def area(sides):
        return np.prod(np.maximum(0, np.subtract(sides[2:], sides[:2])))

    common = area([*np.maximum(box[:2], other[:2]), *np.minimum(box[2:], other[2:])])
    return common / (area(box) + area(other) - common)


def letters(models):
    counts = {method: Counter() for method in METHODS}
    for at, path in enumerate(LETTERS):
        grey, model = grey_of(path), models[at % FOLDS]
        lines = [(_ink_of(grey, polygon), kind) for polygon, kind in sources.labelled_lines(path)]
        pieces, truth = [_given_piece(ink) for ink, _ in lines], PICTURES.get(path.stem, [])
        features = features_of(grey, pieces, model)
        for method, count in counts.items():
            zones = find_zones(grey, model, method)
            given = judge(pieces, features, model, method)[:, : PRINT + 1].argmax(axis=1)
            for (ink, kind), judged in zip(lines, given, strict=True):
                found = kind_found(ink, zones)
                count.update({"lines": 1, ("lines", kind): 1, "missed": found is None})
                count.update({"right": found == kind, kind: found == kind})
                count["given"] += judged == kind
            boxes = [zone.box for zone in zones if zone.kind is ZoneKind.PICTURE]
            count["hits"] += sum(any(_overlap(x, box) >= 0.5 for box in boxes) for x in truth)
            count.update(boxes=len(boxes), pictures=len(truth))
    for method, count in counts.items():
        report(f"{method}: lines right, end to end", _share(count["right"], count["lines"]))
        for name, kind in ("handwritten", HANDWRITING), ("printed or typed", PRINT):
            report(f"  {name}", _share(count[kind], count["lines", kind]))
        report("  not found", count["missed"])
        report("  given the true lines", _share(count["given"], count["lines"]))
        figure = f"{count['hits']}/{count['boxes']}, {count['hits']}/{count['pictures']}"
        report("  pictures: precision, recall (half their union shared)", figure)


def _lines_right(grey, lines, model):
    zones = find_zones(grey, model)
    return sum(kind_found(ink, zones) == kind for ink, kind in lines)


def other_scans(models):
    for title, degrees, scale in (
        ("turned by 4°", 4, 1),
        ("at 60% of the size", 0, 0.6),
        ("on its side, and so read upside down", -90, 1),
    ):
        right = count = 0
        for at, path in enumerate(LETTERS):
            grey = grey_of(path)
            changed = turned(scaled(grey, scale), degrees)
            linear = cv2.getRotationMatrix2D((0, 0), degrees, scale)[:, :2]
            shift = (changed.shape[::-1] - linear @ grey.shape[::-1]) / 2
            lines = [
                (_ink_of(grey, polygon) @ linear.T + shift, kind)
                for polygon, kind in sources.labelled_lines(path)
            ]
            right += _lines_right(changed, lines, models[at % FOLDS])
            count += len(lines)
        report(f"both: {title}", _share(right, count))


def teaching(models):
    """The wrong lines of one letter are marked; it and the others of its fold are judged again."""
    pages = []
    for at, path in enumerate(LETTERS):
        grey = grey_of(path)
        lines = [(_ink_of(grey, polygon), kind) for polygon, kind in sources.labelled_lines(path)]
        zones = find_zones(grey, models[at % FOLDS])
        wrong = [(ink, kind) for ink, kind in lines if kind_found(ink, zones) != kind]
        pages.append((grey, lines, wrong))
    before, after = Counter(), Counter()
    for at, (grey, _, wrong) in enumerate(pages):
        marks = [Zone(bounds(ink.tolist()), KINDS[kind]) for ink, kind in wrong]
        if not marks:
            continue
        model = taught(models[at % FOLDS], [examples_of(grey, marks, models[at % FOLDS])])
        for other in range(at % FOLDS, len(pages), FOLDS):
            its_grey, lines, its_wrong = pages[other]
            where = "that letter" if other == at else "other letters"
            before[where] += len(its_wrong)
            after[where] += len(lines) - _lines_right(its_grey, lines, model)
    for where in before:
        report(f"errors marked: wrong lines on {where}", f"{before[where]} -> {after[where]}")


def _report_kinds(title, pages):
    """`pages` has the zones of each. Short false lines are many, so width is reported too."""
    zones = [zone for page in pages for zone in page if zone.kind is not ZoneKind.PICTURE]
    by_hand = [zone for zone in zones if zone.kind is ZoneKind.HANDWRITING]
    width = sum(zone.box.width for zone in by_hand) / sum(zone.box.width for zone in zones)
    pictures = sum(map(len, pages)) - len(zones)
    figure = f"{_share(len(by_hand), len(zones))}, {width:.1%}, {pictures}"
    report(f"{title}: handwriting by line, by width; pictures", figure)


def codex(models):
    pages = {x.stem: find_zones(grey_of(x), models[at % FOLDS]) for at, x in enumerate(CODEX)}
    _report_kinds("Sinaiticus, left out", pages.values())
    for name in TRANSCRIBED:
        written = [zone.box.width for zone in pages[name] if zone.kind is ZoneKind.HANDWRITING]
        found = sum(width > median(written) / 3 for width in written)
        lines = sum(map(len, truth_of(name)["columns"]))
        report(f"  {name}: lines found, whole lines transcribed", f"{found}, {lines}")


def manuscripts(model):
    for name in "manuscripts", "binarization":
        paths = [x for x in sorted((DATA / name).glob("*.*g")) if not x.stem.endswith("_gt")]
        pages = [find_zones(grey_of(path), model) for path in paths]
        _report_kinds(name, pages)
    covered = []
    for path, zones in zip(paths, pages, strict=True):
        ink = grey_of(path.with_name(f"{path.stem}_gt.png")) < 128
        inside = np.zeros_like(ink)
        for left, top, right, bottom in (x.box for x in zones if x.kind is ZoneKind.HANDWRITING):
            inside[top:bottom, left:right] = True
        covered.append(inside[ink].mean())
    figure = f"{np.mean(covered):.1%}, {min(covered):.1%}"
    report("  true ink within zones of handwriting: mean, worst page", figure)


def scripts(model):
    """Each line alone on a small page. The Latin ones come from the letters, and are left out."""
    right, count = Counter(), Counter()
    with (DATA / "scripts" / "index.csv").open(encoding="utf-8") as index:
        rows = [row for row in csv.DictReader(index) if row["script"] != "latin"]
    for row in rows:
        line = grey_of(DATA / "scripts" / row["file"])
        page = np.pad(line, 40, constant_values=int(np.percentile(line, 70)))
        ink = np.argwhere(page < np.mean(np.percentile(line, (2, 70))))[:, ::-1]
        right[row["script"]] += kind_found(ink, find_zones(page, model)) == HANDWRITING
        count[row["script"]] += 1
    for script in count:
        report(f"{script}: single lines found as handwriting", _share(right[script], count[script]))


def speed(model):
    photograph = grey_of(CODEX[0])
    for title, pages in (
        ("a letter, 1800 px", list(map(grey_of, LETTERS))),
        ("a letter turned by 4°", [turned(grey_of(path), 4) for path in LETTERS[:3]]),
        ("12 megapixels", [photograph] * 3),
        ("30 megapixels", [scaled(photograph, 1.55)] * 3),
    ):
        seconds = median(timed(lambda page=page: find_zones(page, model)) for page in pages)
        report(f"{title}: median time", f"{seconds:.2f} s")
