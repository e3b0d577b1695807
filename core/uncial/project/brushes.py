"""What the scholar has brushed and picked on each page, and the binarizer that it is given to."""

from dataclasses import asdict

import cv2

from uncial.document.page import Orientation
from uncial.imaging.binarize import Binarizer, Hints
from uncial.imaging.binarizers.brush import Stroke
from uncial.imaging.loader import Source, load_colour
from uncial.imaging.orientation import upright
from uncial.layout.scale import find_rulings
from uncial.layout.sheet import WORKING_PITCH
from uncial.project.database import explained
from uncial.project.overlays import refit_for, save_overlays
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
        if refit := refit_for(project, page_id, stored):
            strokes = tuple(
                Stroke(x.is_ink, x.radius * refit.scale, tuple(map(refit.point, x.points)))
                for x in strokes
                if not refit.was_scrambled
            )
        return Hints(strokes, stored["colour"] and tuple(stored["colour"]))


def save_hints(project: Project, page_id: int, hints: Hints) -> None:
    save_overlays(project, "brushes", {page_id: asdict(hints)})


def binarizer_for(source: Source, is_negative: bool = False) -> Binarizer:
    """It depends on the image alone, not on the page's lines or how it is turned, so that the
    window and the command give the same pixels."""
    colour = upright(load_colour(source), Orientation(is_negative=is_negative))
    rulings = find_rulings(cv2.cvtColor(colour, cv2.COLOR_RGB2GRAY))
    return Binarizer(colour, max([WORKING_PITCH, *(ruling.pitch for ruling in rulings[:1])]))
