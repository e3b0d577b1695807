"""TEI's page, column and line breaks and its milestones, and the facsimile that they point to:
which image a page is, and where its lines lie on it."""

from functools import partial
from pathlib import PurePosixPath
from urllib.parse import unquote

from uncial.document.page import Point
from uncial.formats.break_names import NAME
from uncial.formats.markup import XML_ID, Element, number_in, points_in
from uncial.formats.readers import tei_conventions as tei
from uncial.formats.readers.draft import Draft, size_of
from uncial.formats.readers.drafter import EKTHESIS, PARAGRAPHOS, WORD_START, Drafter
from uncial.formats.readers.tei_source import attributes_of
from uncial.imaging.loader import IMAGE_SUFFIXES
from uncial.progress import tick

_EDGES = "ulx", "uly", "lrx", "lry"


class Breaks:
    """Starts the drafter's pages, columns and lines as the text reaches them."""

    def __init__(self, root: Element, drafter: Drafter, uses: tei.Conventions) -> None:
        self._drafter, self._uses = drafter, uses
        self._places = {x.get(XML_ID): x for x in root.iter("surface", "zone", "graphic")}
        # Where the current page's coordinates start.
        self.corner: Point = 0, 0
        self._is_joined, self._has_begun = False, uses.is_epidoc

    def take(self, element: Element, is_in_word: bool) -> bool:
        """Whether it was a break of this text, so that what it holds is text too."""
        drafter, unit = self._drafter, element.get("unit", "")
        kind = {"page": "pb", "column": "cb", "line": "lb"}.get(unit, element.tag)
        if edition := self._uses.other_edition(element):
            drafter.skipped.append(f"{element.tag} of {edition}")
        elif kind != "milestone":
            if not self._uses.is_end(element):
                is_joined = is_in_word or element.get("break") == "no"
                drafter.in_place(partial(self._start, kind, element, is_joined))
            return True
        elif unit == "verse":
            drafter.start_verse(element.get("n", ""), element.get("type") == "continued")
        elif "paragraphos" in (unit, element.get("rend")):
            drafter.put(PARAGRAPHOS)
        elif unit == "scribe":
            drafter.in_place(lambda: setattr(drafter.page, "scribe", element.get("n", "")))
        elif unit == "section":
            drafter.in_place(lambda: setattr(drafter.line, "section", element.get("n", "")))
        else:
            drafter.skipped.append("milestone")
        return False

    def _start(self, kind: str, element: Element, is_joined: bool) -> None:
        drafter, place = self._drafter, self.place(element)
        self._is_joined |= is_joined
        if kind == "cb":
            region = drafter.start_region(outline=outline_of(place, self.corner))
            region.break_name = attributes_of(element)
        elif kind == "lb":
            is_joined, self._is_joined = self._is_joined, False
            line = drafter.start_line(outline_of(place, self.corner), is_joined)
            line.break_name = attributes_of(element)
            if {"hang", "ekthesis", "outdent"} & set(element.get("rend", "").split()):
                drafter.put(EKTHESIS)
            if (
                (self._uses.marks_joins or drafter.is_in_margin)
                and self._has_begun
                and not is_joined
            ):
                drafter.put(WORD_START)
            self._has_begun = True
        else:
            tick()
            name, folio = tei.folio_of(element)
            number = element.get("n", "")
            if not element.get(XML_ID) and (named := NAME.fullmatch(number)):
                number = (
                    named[1] if named[1][:1].isdecimal() and not self._uses.is_uncials else number
                )
            # An id that serves to link the page with its image is no name.
            is_linked = self._uses.is_uncials or kind == "surface" or element.get("facs")
            key = "" if is_linked else tei.id_of(element)
            draft = drafter.start_page(name or number or folio or key)
            draft.break_name = attributes_of(element)
            if name:
                draft.name, draft.citation = name, name + (f" (f. {folio})" if folio else "")
            draft.scribe = (element.get("hand") or element.get("scribeid", "")).lstrip("#")
            self.corner = describe(draft, element, element if kind == "surface" else place)

    def place(self, element: Element) -> Element | None:
        """The part of the facsimile that it points to."""
        ref = element.get("facs", "").split()[:1]
        return self._places.get(ref[0].lstrip("#")) if ref else None


def outline_of(zone: Element | None, corner: Point) -> tuple[Point, ...]:
    """Return the points of a `zone`, measured from the image's `corner` as `describe` gives it."""
    if zone is None:
        return ()
    edges = " ".join(zone.get(name, "") for name in _EDGES)
    return tuple((x - corner[0], y - corner[1]) for x, y in points_in(zone.get("points", edges)))


def describe(draft: Draft, page_break: Element, place: Element | None) -> Point:
    """Gives the draft its images and size. Returns where the image's corner lies on the grid of
    its surface, which need not be at 0, 0."""
    left = top = 0.0
    if place is None:
        urls = [x for x in [page_break.get("facs", "")] if x and not x.startswith("#")]
    else:
        frame, graphics = _pictured(place)
        urls = [graphic.get("url", "") for graphic in graphics]
        left, top, right, bottom = _edges(frame)
        sizes = [size_of(right - left, bottom - top)]
        sizes += [size_of(number_in(x.get("width")), number_in(x.get("height"))) for x in graphics]
        draft.size = next(filter(None, sizes), None)
    draft.images = [unquote(url) for url in urls if url and "?" not in url]
    # An address may be a viewer's, and its last part then no image's name.
    draft.images = [x for x in draft.images if "://" not in x or _is_image(x)]
    if draft.images:
        draft.name = PurePosixPath(draft.images[0].replace("\\", "/")).stem or draft.name
    return left, top


def _is_image(address: str) -> bool:
    path = PurePosixPath(address)
    return path.suffix.lower() in IMAGE_SUFFIXES and path.stem not in ("default", "native")


def _pictured(place: Element) -> tuple[Element, list[Element]]:
    """A page's graphics, and the surface or zone that they show the whole of. Those of smaller
    zones are details."""
    if place.tag == "graphic":
        return place.getparent(), [place]
    around = [place, *place.iterancestors("zone", "surface")]
    frame = next((x for x in around if x.find("graphic") is not None), None)
    if frame is None:
        holders = [graphic.getparent() for graphic in around[-1].iter("graphic")]
        frame = max(holders, key=_area, default=around[-1])
    # A zone that says nothing of its extent is taken for the whole surface.
    return frame if _area(frame) else around[-1], frame.findall("graphic")


def _edges(place: Element) -> list[float]:
    return [number_in(place.get(name)) or 0.0 for name in _EDGES]


def _area(place: Element) -> float:
    left, top, right, bottom = _edges(place)
    return (right - left) * (bottom - top)
