"""Accepted writing that changes no letter of the text, as a title or a note on the page."""

from dataclasses import replace

from uncial.corrections.alteration import Alteration, Kind
from uncial.document.alphabet import Alphabet
from uncial.document.geometry import bounds, strung
from uncial.document.page import Line, Mark, Page, Region, RegionKind
from uncial.document.text import written
from uncial.document.typed import glyphs_of, run, runs_in
from uncial.errors import UncialError

_KINDS = {Kind.TITLE: RegionKind.TITLE, Kind.INTERLINEAR: RegionKind.INTERLINEAR}


def with_aside(
    alteration: Alteration, page: Page, alphabet: Alphabet | None
) -> tuple[list[Line], Page]:
    """The new lines, and the page that has them in place of the model's own reading. Their letters
    are unplaced, as nobody has said where each stands."""
    lines = _lines_of(alteration, page, alphabet)
    if all(Mark.GAP in glyph.marks for line in lines for glyph in line.glyphs):
        return [], page
    page = without_rough_reading(page, alteration)
    if checked := [x for aside in page.asides for x in aside.lines if _lies_in(x, alteration)]:
        own, new = ([g.label for line in x for g in line.letters] for x in (checked, lines))
        if own == new:
            return [], page
        text = " ".join(written(line.glyphs) for line in checked)
        raise UncialError(f"The page already has this writing as {text}: change it there.")
    aside = Region(_KINDS.get(alteration.kind, RegionKind.MARGIN), tuple(lines))
    return lines, replace(page, regions=(*page.regions, aside))


def without_aside(alteration: Alteration, page: Page) -> Page:
    """Return `page` without the lines that `alteration` was entered as, unless they have been
    edited since."""
    entered = set(alteration.recorded)
    lines = (line for aside in page.asides for line in aside.lines if line.glyphs)
    own = (
        x for x in lines if all((g.id, g.label) in entered and not g.is_placed for g in x.glyphs)
    )
    return _without(page, {line.id for line in own})


def without_rough_reading(page: Page, alteration: Alteration) -> Page:
    """The model's own reading of the same ink would be found a second time."""
    lines = (x for aside in page.asides for x in aside.lines if _lies_in(x, alteration))
    return _without(page, {x.id for x in lines if not any(glyph.is_fixed for glyph in x.glyphs)})


def _lines_of(alteration: Alteration, page: Page, alphabet: Alphabet | None) -> list[Line]:
    """Its spaces part lines if it has a strip for each part, and otherwise words."""
    parts, box = alteration.text.split(), alteration.box
    texts = parts if len(parts) == len(alteration.strips) else [" ".join(parts)]
    lines = []
    for at, text in enumerate(texts):
        runs = [replace(x, hand=alteration.hand) for x in runs_in(text)]
        glyphs = glyphs_of([run("", Mark.WORD_START), *runs] if not at else runs, alphabet)[0]
        height = box.height / len(texts)
        y = box.top + (at + 0.5) * height
        line = Line(((box.left, y), (box.right, y)), min(page.pitch, 2 * height), is_whole=True)
        line = replace(line, is_divided=" " in text)
        lines.append(strung(line, glyphs, [1.0] * len(glyphs), (page.width, page.height)))
    return lines


def _lies_in(line: Line, alteration: Alteration) -> bool:
    left, top, right, bottom = alteration.box
    x, y = bounds(line.path).centre
    return left < x < right and top < y < bottom


def _without(page: Page, ids: set[int]) -> Page:
    if not ids:
        return page
    asides = (replace(x, lines=tuple(y for y in x.lines if y.id not in ids)) for x in page.asides)
    return replace(page, regions=(*page.columns, *(x for x in asides if x.lines)))
