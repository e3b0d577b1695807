"""What the scholar has brushed and picked on each page, and the binarizer that it is given to."""

import json

import cv2

from uncial.document.page import Orientation
from uncial.imaging.binarize import Binarizer, Hints
from uncial.imaging.binarizers.brush import Stroke
from uncial.imaging.loader import Source, load_colour
from uncial.imaging.orientation import upright
from uncial.layout.scale import find_rulings
from uncial.layout.sheet import WORKING_PITCH
from uncial.project.database import explained
from uncial.project.page_rows import Rows
from uncial.project.records import to_json
from uncial.project.schema import PageTable
from uncial.project.store import Project


def hints_of(project: Project, page_id: int) -> Hints:
    """Read the brush strokes and the ink colour of the `project`'s page with this `page_id`."""
    strokes = []
    with explained(project.path):
        for is_ink, radius, points, is_refitted in project.rows(PageTable.BRUSH_STROKE, page_id):
            path = tuple((x, y) for x, y in json.loads(points))
            refit = None if is_refitted else project.refit(page_id)
            if refit is None:
                strokes.append(Stroke(bool(is_ink), radius, path))
            elif not refit.was_scrambled:
                path = tuple(map(refit.point, path))
                strokes.append(Stroke(bool(is_ink), radius * refit.scale, path))
    colours = project.rows(PageTable.INK_COLOUR, page_id)
    return Hints(tuple(strokes), colours[0] if colours else None)


def hint_rows(project: Project, page_id: int, hints: Hints) -> Rows:
    """Turn `hints` into rows for `Project.edit`, for the `project`'s page with this `page_id`."""
    is_refitted = project.is_refitted(PageTable.BRUSH_STROKE, page_id)
    strokes = [(x.is_ink, x.radius, to_json(x.points), is_refitted) for x in hints.strokes]
    return {
        (PageTable.BRUSH_STROKE, page_id): strokes,
        (PageTable.INK_COLOUR, page_id): [hints.colour] if hints.colour else [],
    }


def binarizer_for(source: Source, is_negative: bool = False) -> Binarizer:
    """Load a `source`, inverted if it `is_negative`, and make its binarizer.

    That depends on the image alone, not on the page's lines or how it is turned, so that the window
    and the command give the same pixels.
    """
    colour = upright(load_colour(source), Orientation(is_negative=is_negative))
    rulings = find_rulings(cv2.cvtColor(colour, cv2.COLOR_RGB2GRAY))
    return Binarizer(colour, max([WORKING_PITCH, *(ruling.pitch for ruling in rulings[:1])]))
