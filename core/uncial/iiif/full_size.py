"""Getting every pixel of a page: in one piece where the server allows it, else in tiles."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from uncial.errors import FileError
from uncial.iiif.fetch import Declined, Fetcher
from uncial.iiif.pictures import NotAnImage, stitch, verify
from uncial.iiif.service import Service, Tile, parse_service
from uncial.iiif.values import parse_json
from uncial.imaging.loader import check_size
from uncial.progress import Progress, part_of

MOST_PAGE_MEGABYTES = 500


@dataclass
class FullSize:
    """One page's download. `workshop` is a folder that keeps the pieces for a later attempt."""

    fetcher: Fetcher
    workshop: Path

    def of_image(self, address: str, progress: Progress) -> tuple[Path, str]:
        """The verified file, and the suffix that it should have."""
        return self._piece(address, None, progress)

    def of_service(self, base: str, progress: Progress) -> tuple[Path, str]:
        address = f"{base}/info.json"
        info = self.fetcher.document(address, part_of(progress, 0, 0))
        service = parse_service(parse_json(info, address), address)
        check_size(base, *service.size)
        failure = FileError(base, "the server offers neither the full size nor tiles of it")
        tiling = self.workshop / "tiling"
        if service.allows(*service.size) and not (tiling.exists() and service.grids()):
            try:
                return self._piece(service.whole, service.size, part_of(progress, 0, 0.95))
            except (Declined, NotAnImage) as error:
                failure = error
        for grid in service.grids():
            tiles = service.tiles(grid)
            try:
                # No tile is larger than the first, so it shows whether this grid will do.
                self._piece(tiles[0].address, tiles[0].size, part_of(progress, 0, 0))
            except (Declined, NotAnImage) as error:
                failure = error
            else:
                tiling.touch()
                return self._tiled(service, tiles, progress)
        tiling.unlink(missing_ok=True)
        raise FileError(failure.path, failure.cause) from failure

    def _tiled(self, service: Service, tiles: list[Tile], progress: Progress) -> tuple[Path, str]:
        pieces, spent = [], 0
        for number, tile in enumerate(tiles):
            step = part_of(progress, 0.9 * number / len(tiles), 0.9 * (number + 1) / len(tiles))
            step(0, "Downloading")
            path, _ = self._piece(tile.address, tile.size, step, spent)
            pieces.append((tile, path))
            spent += path.stat().st_size
        page = self.workshop / "page"
        stitch(service.size, pieces, page, part_of(progress, 0.9, 1))
        return page, ".png"

    def _piece(
        self, address: str, size: tuple[int, int] | None, progress: Progress, spent: int = 0
    ) -> tuple[Path, str]:
        path = self.workshop / fingerprint(address, 24)
        if not path.exists():
            self.fetcher.save(address, path, MOST_PAGE_MEGABYTES, spent, progress)
        try:
            found, suffix = verify(path, address)
            if size and found != size:
                cause = "the server sent {} × {} pixels instead of {} × {}".format(*found, *size)
                raise Declined(address, cause)
        except FileError:
            path.unlink()
            raise
        return path, suffix


def fingerprint(address: str, length: int) -> str:
    return hashlib.sha256(address.encode(errors="replace")).hexdigest()[:length]
