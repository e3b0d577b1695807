"""Pen input, on writers who were left out."""

import json
from dataclasses import replace
from statistics import mean

import numpy as np

import uncial as library
from benchmarks.common import report, uncial
from support.shared import DATA
from uncial.document.alphabet import Letter, load_alphabet
from uncial.pen.evaluation import folds
from uncial.pen.personal import PersonalPen
from uncial.pen.recogniser import load_pen, train_pen
from uncial.pen.stroke_files.files import read_drawings

DIGILETS, OMNIGLOT = (DATA / "pen" / name / "strokes.npz" for name in ("digilets", "omniglot"))
GREEK = load_alphabet()
# Latin letters that have the shape of an uncial, and some that have the shape of none.
UNCIALS = dict(zip("ABEZHIKMNOPCTYXw", "ΑΒΕΖΗΙΚΜΝΟΡϹΤΥΧΩ", strict=True))
STRANGERS = "RG2f7h"


def run(folder):
    for title, arguments in (
        ("DigiLeTs, 62 classes", [DIGILETS]),
        ("  with another seed", [DIGILETS, "--seed", 1]),
        ("  without size", [DIGILETS, "--no-size"]),
        ("  by 2DPCA", [DIGILETS, "--method", "2dpca"]),
        ("DigiLeTs, lower case", [DIGILETS, "--labels", "[a-z]"]),
        ("Omniglot, Greek, as shipped", [OMNIGLOT, "--labels", "Greek/.*", "--no-size"]),
        ("Omniglot, 242 classes", [OMNIGLOT]),
    ):
        found = json.loads(uncial("pen", "evaluate", *arguments, "--json").text)
        report(f"{title}: best, best five", f"{found['accuracy']:.1%}, {found['top_five']:.1%}")
    sketch_pad()
    print(uncial("study", "pen", DIGILETS, "--out", folder / "study-pen").text)


def _report(title, pairs):
    pairs = [(label, [x.label for x in ranked]) for label, ranked in pairs]
    best, five = (mean(label in found[:n] for label, found in pairs) for n in (1, 5))
    report(f"{title}: best, best five", f"{best:.1%}, {five:.1%} (of {len(pairs)})")


def sketch_pad():
    drawings, page, shipped = read_drawings(DIGILETS), library.load_model(), load_pen()
    pen, random = PersonalPen(shipped, GREEK, []), np.random.default_rng(0)
    capitals = [x for x in drawings if x.label in UNCIALS][::11]
    shuffled = [
        replace(x, strokes=tuple(x.strokes[at][::-1] for at in random.permutation(len(x.strokes))))
        for x in capitals
    ]
    _report("capitals, pen model alone", [(UNCIALS[x.label], pen.candidates(x)) for x in capitals])
    for title, given in (
        ("capitals, with the page's model", capitals),
        ("  drawn backwards", shuffled),
    ):
        _report(title, [(UNCIALS[x.label], pen.candidates(x, page)) for x in given])
    greek = [
        replace(x, label=GREEK.labels[int(x.label[-2:]) - 1])
        for x in read_drawings(OMNIGLOT)
        if x.label.startswith("Greek/")
    ]
    pairs = []
    for seen, unseen in folds(greek, 0):
        own = PersonalPen(train_pen(seen, with_size=False), GREEK, [])
        pairs += [(x.label, own.candidates(x, page)) for x in unseen]
    _report("lower case, with the page's model", pairs)
    alphabet = replace(GREEK, letters=(*GREEK.letters, *map(Letter, STRANGERS)))
    signs, forms = [], []
    for writer in sorted({x.writer for x in drawings})[:20]:
        rows = [
            [
                replace(x, label=UNCIALS.get(c, c))
                for x in drawings
                if (x.writer, x.label) == (writer, c)
            ]
            for c in (*STRANGERS, *UNCIALS)
        ]
        own = PersonalPen(shipped, alphabet, [x for row in rows for x in row[:3]])
        for x in (x for row in rows for x in row[3:]):
            (signs if x.label in STRANGERS else forms).append((x.label, own.candidates(x, page)))
    _report("new signs, from three drawings", signs)
    _report("capitals, after three of the writer's own", forms)
