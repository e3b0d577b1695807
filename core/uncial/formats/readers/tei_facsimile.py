"""TEI's surfaces, zones and graphics: which image a page is, and where its lines lie on it."""

from pathlib import PurePosixPath
from urllib.parse import unquote

from uncial.document.page import Point
from uncial.formats.markup import Element, number_in, points_in
from uncial.formats.readers.draft import Draft, size_of
from uncial.imaging.loader import IMAGE_SUFFIXES

_EDGES = "ulx", "uly", "lrx", "lry"


def outline_of(zone: Element | None, corner: Point) -> tuple[Point, ...]:
    """From the image's `corner`, as `describe` gives it."""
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
