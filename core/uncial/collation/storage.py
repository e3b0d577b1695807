"""The edition and witnesses that a project holds, and the labels taken from a collation."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from uncial.collation.edition import Text, unpacked
from uncial.collation.findings import Collation
from uncial.document.account import counted
from uncial.document.page import Glyph, Line, Origin, Page
from uncial.project.store import Project
from uncial.project.training import MOST_LINES

ACCEPT = "Accept agreeing letters"


def hold_edition(project: Project, name: str, content: bytes) -> None:
    """Keep a copy of an edition in the `project` under this `name`, so that it does not depend on
    the files. `content` is from `edition.packed`."""
    project.set_preferences({"edition_name": name}, {"edition": content})


def edition_name(project: Project) -> str:
    """Return the name of the edition that `project` holds, or "" if it has none."""
    return str(project.preference("edition_name", ""))


def held_edition(project: Project) -> list[Text]:
    """Load the edition that `project` holds."""
    return unpacked(project.resource("edition"), project.path)


def hold_witnesses(project: Project, paths: Sequence[Path]) -> None:
    """Record the `paths` of the witnesses in the `project`. They are not copied, so one that is
    still being transcribed stays up to date."""
    project.set_preferences({"witnesses": [str(path.absolute()) for path in paths]})


def held_witnesses(project: Project) -> list[Path]:
    """Return the paths of the witnesses of `project`. One that has gone is sought beside the
    project, with which it may have been moved."""
    paths = [Path(name) for name in project.preference("witnesses", [])]
    beside = (project.path.with_name(path.name) for path in paths)
    return [y if y.exists() and not x.exists() else x for x, y in zip(paths, beside, strict=True)]


class Acceptance:
    """Agreeing letters, gathered page by page for one step of the history. It takes no more pages
    once it has as many lines as training uses."""

    def __init__(self) -> None:
        self.labels: dict[int, dict[int, str]] = {}
        self._lines = 0

    @property
    def is_full(self) -> bool:
        return self._lines >= MOST_LINES

    @property
    def summary(self) -> str:
        letters, pages = sum(map(len, self.labels.values())), len(self.labels)
        if not letters:
            return "No agreeing letters are left to accept"
        done = f"Accepted {counted(letters, 'letter')} on {counted(pages, 'page')}"
        return done + (", as many as training uses" if self.is_full else "")

    def add(self, page_id: int, page: Page, collation: Collation) -> None:
        if ids := set(collation.agreeing):
            self.labels[page_id] = {g.id: g.label for g in page.glyphs() if g.id in ids}
            self._lines += sum(any(g.id in ids for g in line.glyphs) for line in page.lines)

    def pages(self, project: Project) -> dict[int, Page]:
        pages = ((page_id, project.page(page_id)) for page_id in self.labels)
        return {i: accepted(page, self.labels[i]) for i, page in pages if page}


def accepted(page: Page, labels: Mapping[int, str]) -> Page:
    """The page with these predictions fixed as aligned letters. No label changes: a glyph that has
    been confirmed or read otherwise meanwhile stays as it is."""

    def fixed(glyph: Glyph) -> Glyph:
        if glyph.is_fixed or glyph.is_unread or labels.get(glyph.id) != glyph.label:
            return glyph
        return replace(glyph, origin=Origin.ALIGNED, confidence=1.0)

    def with_fixed(line: Line) -> Line:
        return replace(line, glyphs=tuple(map(fixed, line.glyphs)))

    return page.with_lines(with_fixed)
