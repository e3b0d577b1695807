"""Track what a page has from the file that it was imported from. Importing that file again replaces
only that."""

import hashlib
import zlib
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Self

from rapidfuzz.distance import Levenshtein

from uncial.document.corrections import readings_of
from uncial.document.page import Glyph, Line, Origin, Page
from uncial.project.store import Project

# The preference that holds a page's `Stamp`.
_ORIGIN = "origin of page {}"
_PAGE_DETAILS: dict[str, Any] = {"citation": "", "pixels_per_mm": None, "crop": None}


@dataclass(frozen=True)
class Work:
    """What has been done to a page's letters since its file gave them. `cuts` are the letters on
    either side of some that were taken out, with None for an end of the page."""

    letters: set[int]
    cuts: set[tuple[int | None, int | None]]

    def __bool__(self) -> bool:
        return bool(self.letters or self.cuts)

    def holds(self, glyph: Glyph) -> bool:
        return glyph.id in self.letters

    def has_its_cuts_in(self, page: Page) -> bool:
        ids = (glyph.id for glyph in page.glyphs() if glyph.is_fixed and glyph.is_letter)
        return self.cuts <= set(pairwise([None, *ids, None]))


@dataclass(frozen=True)
class Stamp:
    """The letters and the details that a file gave. They are compared with the page, as pasting,
    accepting and editing an unplaced letter all leave letters that look imported."""

    letters: tuple[str, ...] = ()
    details: frozenset[str] = frozenset()

    @classmethod
    def of(cls, project: Project, page_id: int, origin: str) -> Self | None:
        """Return the stamp of the page with this `page_id` in `project`, or None unless it came
        from the file `origin`. A stamp of an older kind comes back empty."""
        key, *held = project.preference(_ORIGIN.format(page_id), [""])
        if not origin or key != _key(origin):
            return None
        return cls(tuple(held[0].split(" ")), frozenset(held[1])) if len(held) == 2 else cls()

    def work_on(self, page: Page) -> Work:
        glyphs = list(page.glyphs())
        words = list(map(_word, glyphs))
        work = Work({g.id for g in glyphs if g.origin == Origin.CONFIRMED or g.checked}, set())
        for step in (x for x in Levenshtein.opcodes(self.letters, words) if x.tag != "equal"):
            start, stop = step.dest_start, step.dest_end
            if step.tag != "replace":
                if not any([*self.letters[step.src_start : step.src_end], *words[start:stop]]):
                    continue
                # Of a doubled letter, either may be the one that came or went.
                start, stop = max(start - 1, 0), stop + 1
            work.letters.update(g.id for g in glyphs[start:stop] if g.is_fixed)
            if step.tag == "delete" and all(words[start:stop]):
                at = step.dest_start
                before, after = glyphs[start:at], glyphs[at:stop]
                work.cuts.add((before[0].id if before else None, after[0].id if after else None))
        return work

    def without_own_details(self, page: Page) -> Page:
        def bare(line: Line) -> Line:
            return replace(line, section="") if _section(line) in self.details else line

        own = {x: none for x, none in _PAGE_DETAILS.items() if _detail(page, x) in self.details}
        return replace(page.with_lines(bare), **own)

    def own_lines(self, page: Page, work: Work) -> set[int]:
        return {
            line.id
            for line in page.lines
            if _path(line) in self.details
            or any(g.is_fixed and not work.holds(g) for g in line.glyphs)
        }


def has_origin(project: Project, page_id: int, origin: str) -> bool:
    return Stamp.of(project, page_id, origin) is not None


def is_as_imported(project: Project, page_id: int, origin: str) -> bool:
    """Whether it holds nothing but what this file gave it."""
    stamp, page = Stamp.of(project, page_id, origin), project.page(page_id)
    return bool(stamp and page and not stamp.work_on(page) and _details(page) <= stamp.details)


def stamp_page(
    project: Project, page_id: int, origin: str, new: Page, old: Page | None, base: Page | None
) -> None:
    """The file gave `new`, which was laid on any `base`, to a page that held `old`."""
    earlier = Stamp.of(project, page_id, origin)
    # Text from two files belongs to neither, since an undo may bring either back.
    has_text = old and any(g.origin in (Origin.ALIGNED, Origin.UNPLACED) for g in old.glyphs())
    if has_text and earlier is None:
        project.set_preferences({_ORIGIN.format(page_id): [""]})
        return
    held = {g.id for g in base.glyphs() if g.origin != Origin.CONFIRMED} if base else set()
    letters = " ".join("" if glyph.id in held else _word(glyph) for glyph in new.glyphs())
    others = {x for page in (old, base) if page for x in _details(page)}
    details = _details(new) - (others - (earlier or Stamp()).details)
    project.set_preferences({_ORIGIN.format(page_id): [_key(origin), letters, sorted(details)]})


def _word(glyph: Glyph) -> str:
    """Nothing for a prediction, which any reading may change."""
    if not (glyph.is_fixed and glyph.is_letter):
        return ""
    label, records = glyph.label.replace(" ", "_"), (glyph.hand, glyph.note, glyph.verse)
    if not (glyph.marks or glyph.corrections or any(records)):
        return label
    marks, corrections = sorted(map(str, glyph.marks)), readings_of(glyph)
    return label + _digest(marks, corrections, records)


def _details(page: Page) -> set[str]:
    details = {_detail(page, name) for name in _PAGE_DETAILS if getattr(page, name)}
    details |= {_section(line) for line in page.lines if line.section}
    return details if page.is_text_only else details | set(map(_path, page.lines))


def _detail(page: Page, name: str) -> str:
    return _digest(name, getattr(page, name))


def _section(line: Line) -> str:
    return _digest("section", line.section)


def _path(line: Line) -> str:
    return _digest([round(x) for point in line.path for x in point])


def _digest(*values: object) -> str:
    return f"{zlib.crc32(ascii(values).encode()):x}"


def _key(text: str) -> str:
    """Projects are passed on, and need not tell where their owner keeps things."""
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
