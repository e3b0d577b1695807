"""What an Image API service (1.1, 2 or 3) offers, and the addresses at which to ask for it."""

import math
import re
from dataclasses import dataclass

from uncial.errors import FileError
from uncial.iiif.values import Node, address_of, count_of, kind_of, listed, nodes

MOST_TILES = 20_000
# Large tiles mean few requests; the smaller ones are for servers that do not state their cap.
_TILE_SIDES = 1024, 512, 256


@dataclass(frozen=True)
class Tile:
    address: str
    corner: tuple[int, int]
    size: tuple[int, int]


@dataclass(frozen=True)
class TileGrid:
    """One way to ask for tiles; `spelling` is the size parameter, as a format string."""

    width: int
    height: int
    spelling: str


@dataclass(frozen=True)
class Service:
    base: str
    version: int
    size: tuple[int, int]
    largest: tuple[int, int]
    most_area: int
    cuts_any_region: bool
    scales: bool
    tile_sizes: tuple[tuple[int, int], ...]
    extension: str

    @property
    def whole(self) -> str:
        return self._address("full", "max" if self.version == 3 else "full")

    def allows(self, width: int, height: int) -> bool:
        fits = width <= self.largest[0] and height <= self.largest[1]
        return fits and width * height <= self.most_area

    def grids(self) -> list[TileGrid]:
        """The ways to tile that may work, best first."""
        # A static server has each tile under one name, and tiling programs disagree on it.
        spellings = ["{w},{h}", "max"] if self.version == 3 else ["{w},", "full", "{w},{h}"]
        offered = [TileGrid(*size, spelling) for size in self.tile_sizes for spelling in spellings]
        if not self.cuts_any_region:
            return offered
        most = min(*self.largest, math.isqrt(self.most_area))
        sizes = [(min(side, most), min(side, most)) for side in _TILE_SIDES]
        sizes += [size for size in self.tile_sizes if self.allows(*size)]
        if not self.scales:
            return [TileGrid(*size, spellings[1]) for size in dict.fromkeys(sizes)] + offered
        return [TileGrid(*size, spellings[0]) for size in dict.fromkeys(sizes)]

    def tiles(self, grid: TileGrid) -> list[Tile]:
        width, height = self.size
        lefts, tops = range(0, width, grid.width), range(0, height, grid.height)
        if (count := len(lefts) * len(tops)) > MOST_TILES:
            raise FileError(self.base, f"its {count} tiles are over the limit of {MOST_TILES}")
        tiles = []
        for y in tops:
            for x in lefts:
                w, h = min(grid.width, width - x), min(grid.height, height - y)
                region = "full" if count == 1 else f"{x},{y},{w},{h}"
                address = self._address(region, grid.spelling.format(w=w, h=h))
                tiles.append(Tile(address, (x, y), (w, h)))
        return tiles

    def _address(self, region: str, size: str) -> str:
        quality = "native" if self.version == 1 else "default"
        return f"{self.base}/{region}/{size}/0/{quality}.{self.extension}"


def is_image_service(node: Node) -> bool:
    marks = _marks(node)
    return any(x in marks for x in ("ImageService", "iiif.io/api/image", "iiif/image-api"))


def service_address(image: Node) -> str:
    """The base address of an image's service, which may stand among services for logging in."""
    for node in nodes(image.get("service")):
        if address_of(node) and (is_image_service(node) or not _marks(node)):
            return _base(address_of(node))
    return ""


def parse_service(info: Node, origin: str) -> Service:
    width, height = count_of(info.get("width")), count_of(info.get("height"))
    if not (width and height):
        raise FileError(origin, "it does not give the image's width and height")
    # Version 2 keeps in its profile what version 3 has at the top.
    facts = {key: x for part in (*nodes(info.get("profile")), info) for key, x in part.items()}
    most_width = count_of(facts.get("maxWidth"))
    most_height = count_of(facts.get("maxHeight")) or most_width
    features = listed(facts.get("supports")) + listed(facts.get("extraFeatures"))
    marks = _marks(info)
    formats = [x for x in listed(info.get("preferredFormats")) if x in ("jpg", "png")]
    return Service(
        base=_base(address_of(info) or origin),
        version=_version(marks),
        size=(width, height),
        largest=(most_width or width, most_height or height),
        most_area=count_of(facts.get("maxArea")) or width * height,
        cuts_any_region="level0" not in marks or "regionByPx" in features,
        scales="level0" not in marks,
        tile_sizes=_tile_sizes(info),
        extension=formats[0] if formats else "jpg",
    )


def _base(address: str) -> str:
    return address.removesuffix("/info.json").rstrip("/")


def _marks(node: Node) -> str:
    """Every place in which a service may say what it is."""
    values = [x for key in ("@context", "protocol", "profile") for x in listed(node.get(key))]
    return " ".join([kind_of(node), *map(address_of, values)]).strip()


def _version(marks: str) -> int:
    if found := re.search(r"(?:ImageService|api/image/)([123])", marks):
        return int(found[1])
    return 1 if "iiif/image-api" in marks else 2


def _tile_sizes(info: Node) -> tuple[tuple[int, int], ...]:
    """Those offered at full resolution."""
    offers = nodes(info.get("tiles")) or [
        {"width": info.get("tile_width"), "height": info.get("tile_height")}
    ]
    sizes = [
        (width, count_of(offer.get("height")) or width)
        for offer in offers
        if (width := count_of(offer.get("width")))
        and 1 in map(count_of, listed(offer.get("scaleFactors", 1)))
    ]
    return tuple(sorted(set(sizes), reverse=True)[:3])
