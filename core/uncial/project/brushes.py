"""What the scholar has brushed and picked on each page, and the binarizer that it is given to."""

from dataclasses import asdict

import cv2

from uncial.imaging.binarize import Binarizer, Hints
from uncial.imaging.loader import Source, load_colour
from uncial.imaging.thresholds.brush import Stroke
from uncial.layout.scale import find_rulings
from uncial.layout.sheet import WORKING_PITCH
from uncial.project.database import explained
from uncial.project.store import Project


def hints_of(project: Project, page_id: int) -> Hints:
    stored = project.setting(f"brushes {page_id}")
    if stored is None:
        return Hints()
    with explained(project.path):
        strokes = tuple(
            Stroke(one["is_ink"], float(one["radius"]), tuple((x, y) for x, y in one["points"]))
            for one in stored["strokes"]
        )
        return Hints(strokes, stored["colour"] and tuple(stored["colour"]))


def save_hints(project: Project, page_id: int, hints: Hints) -> None:
    project.set_settings(**{f"brushes {page_id}": asdict(hints)})


def binarizer_for(source: Source) -> Binarizer:
    """It depends on the image alone, not on the page's lines or how it is turned, so that the
    window and the command give the same pixels."""
    colour = load_colour(source)
    rulings = find_rulings(cv2.cvtColor(colour, cv2.COLOR_RGB2GRAY))
    return Binarizer(colour, max([WORKING_PITCH, *(ruling.pitch for ruling in rulings[:1])]))
