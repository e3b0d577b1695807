from dataclasses import replace

import pytest

from support import broken_leaves as broken
from support import leaves
from uncial.document.gaps import is_lost
from uncial.document.page import Mark, Origin


@pytest.fixture(scope="module")
def photographed(tmp_path_factory):
    return broken.read_photograph(broken.fragment(), tmp_path_factory.mktemp("fragment"))


def headless(page):
    return next(line for line in page.lines if is_lost(line.glyphs[0]))


def restored(page, line, rest):
    """With a supplement in place of the line's broken start, and then the `rest` of its glyphs."""
    marks = frozenset({Mark.SUPPLIED})
    own = replace(line.glyphs[0], label="Ω", origin=Origin.CONFIRMED, marks=marks, source="Tale")
    return page.with_glyphs({line.id: (own, *rest)})


def test_a_restoration_and_its_undoing_have_no_line_decoded_again(photographed, monkeypatch):
    page, reader = photographed
    page = reader.read(page, leaves.starter(), 0.3)
    line = headless(page)
    monkeypatch.setattr(reader, "decoded", lambda *_: pytest.fail("a line was decoded"))
    for state in restored(page, line, line.glyphs[1:]), page:
        assert reader.read(state, leaves.starter(), 0.3) == state


def test_no_letter_arises_between_a_supplement_and_its_neighbour(photographed):
    page, reader = photographed
    line = headless(page)
    labels = [glyph.label for glyph in line.glyphs]

    def read_again(state):
        again = reader.read(state, leaves.starter(), 0.3)
        return [glyph.label for glyph in again.lines[page.lines.index(line)].glyphs]

    assert read_again(page.with_glyphs({line.id: (line.glyphs[0], *line.glyphs[2:])})) == labels
    assert read_again(restored(page, line, line.glyphs[2:])) == ["Ω", *labels[2:]]
    # Elsewhere on the line a letter is still found.
    rest = *line.glyphs[1:3], *line.glyphs[4:]
    assert read_again(restored(page, line, rest)) == ["Ω", *labels[1:]]
