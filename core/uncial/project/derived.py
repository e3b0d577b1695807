"""What is worked out from a project's pages is kept in the user's cache, not in the project."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from uncial.parallel.cache import Cache, key_of, opened_cache
from uncial.project.images import ImageLink


class Derived:
    """A result of each `kind` for each page. Whoever reads one checks that it is still true."""

    def __init__(self, cache: Cache, project: Path) -> None:
        self._cache, self._project = cache, project.resolve()

    def get(self, kind: str, page_id: int, image: ImageLink) -> bytes | None:
        return self._cache.get(key_of(self._project, kind, page_id, image.identity))

    def put(self, kind: str, page_id: int, image: ImageLink, content: bytes) -> None:
        self._cache.put(key_of(self._project, kind, page_id, image.identity), content)


@contextmanager
def derived_from(project: Path) -> Iterator[Derived]:
    with opened_cache("derived") as cache:
        yield Derived(cache, project)
