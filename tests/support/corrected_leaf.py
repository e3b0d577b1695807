"""A drawn leaf on which the scribe slipped three times, and a corrector put it right."""

from functools import cache

import cv2
import numpy as np

from support import leaves
from uncial.corrections.findings import findings_on
from uncial.corrections.proposing import propose
from uncial.corrections.run import is_listed
from uncial.learning.practice_leaf import BORDER, ENLARGEMENT, PARCHMENT, draw_leaf

LINES = (
    "ΕΝΑΡΧΗΗΝΟΛΟΓΟϹ", "ΚΑΙΟΛΟΓΟϹΗΝΠΡΟϹ", "ΤΟΝΘΕΟΝΘΕΟϹΗΝΟ", "ΛΟΓΟϹΟΥΤΟϹΗΝΕΝ",
    "ΑΡΧΗΠΡΟϹΤΟΝΘΕΟΝ", "ΠΑΝΤΑΔΙΑΥΤΟΥΕΓΕ", "ΝΕΤΟΚΑΙΧΩΡΙϹΑΥ", "ΕΓΕΝΕΤΟΟΥΔΕΕΝΟ",
    "ΓΕΓΟΝΕΝΕΝΑΥΤΩΖΩ", "ΗΗΝΚΑΙΗΖΩΗΗΝΤΟ", "ΦΩϹΤΩΝΑΝΘΡΟΠΩΝ", "ΚΑΙΤΟΦΩϹΕΝΤΗϹΚΟ",
)  # fmt: skip
# The kind, the line from 1, the text, and the line as it then reads.
CORRECTIONS = (
    ("interlinear", 3, "ΚΑΙ", "ΤΟΝΘΕΟΝΚΑΙΘΕΟϹΗΝΟ"),
    ("line-end", 7, "ΤΟΥ", "ΝΕΤΟΚΑΙΧΩΡΙϹΑΥΤΟΥ"),
    ("interlinear", 11, "Ω", "ΦΩϹΤΩΝΑΝΘΡΩΠΩΝ"),
)
CORRECTED = tuple({n: x for _, n, _, x in CORRECTIONS}.get(n, x) for n, x in enumerate(LINES, 1))


def point_of(line, letters):
    """On the page, after so many letters of a line that counts from 1."""
    x = BORDER + sum(map(leaves.starter().width_of, LINES[line - 1][:letters]))
    return ENLARGEMENT * np.array([x, BORDER + 40 * line - 20])


def write_small(pixels, text, start, size=0.62):
    word = draw_leaf(leaves.starter(), [text], 1, wear=0)[..., 2] / PARCHMENT[2]
    ink = cv2.dilate(np.clip(0.93 - word, 0, 1), np.ones((3, 3), np.uint8))[160:280, 180:]
    ink = cv2.resize(ink, None, fx=0.85 * size, fy=size, interpolation=cv2.INTER_AREA)
    room = pixels[round(start[1] - len(ink) / 2) :, round(start[0]) :][: len(ink), : ink.shape[1]]
    room[:] = room * (1 - ink[:, : room.shape[1], None] * (0.6, 0.9, 1.15)).clip(0)


@cache
def corrected_leaf():
    """RGB."""
    # The second column stays empty, for a margin.
    pixels = draw_leaf(leaves.starter(), [*LINES, *[""] * len(LINES)], 2, wear=0)
    write_small(pixels, "ΚΑΙ", point_of(3, 7) - (30, 40))
    write_small(pixels, "ΤΟΥ", np.add(point_of(7, 99), (12, 0)), 0.7)
    write_small(pixels, "Ω", point_of(11, 10) - (-8, 40))
    return pixels


@cache
def read_and_found():
    page = leaves.read_pixels(corrected_leaf())[0]
    return page, findings_on(corrected_leaf(), page, leaves.starter())


def proposals():
    page, findings = read_and_found()
    return [x for x in propose(findings, page, leaves.starter()) if is_listed(x)]
