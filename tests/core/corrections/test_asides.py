from dataclasses import replace

import pytest
from lxml import etree

from support import leaves
from support.exchange import exported
from support.projects import leaf_page
from uncial.corrections.alteration import Alteration, Kind
from uncial.corrections.recording import accepted, withdrawn
from uncial.document.geometry import bounds, outline
from uncial.document.page import RegionKind
from uncial.errors import UncialError
from uncial.project import edits, line_edits


def titled():
    """A page whose first line is a title that only the model has read, and an edit of it."""
    page = line_edits.set_kind(leaf_page(), leaf_page().lines[0].id, RegionKind.TITLE)
    return page, Alteration(bounds(outline(page.asides[0].lines[0])), Kind.TITLE, "ΙΩΑΝΟΥ", 0.9)


def titles(page):
    root = etree.fromstring(exported(page, "igntp"))
    return ["".join(x.itertext()).strip() for x in root.iterfind(".//{*}fw[@type='runTitle']")]


def test_an_accepted_title_is_exported_as_edited_and_can_be_taken_back(project):
    page, title = titled()
    assert titles(page) == []
    done, page = accepted(title, page, leaves.starter().alphabet)
    project.edit("Accept", {1: page})
    assert titles(project.page(1)) == ["ιωανου"] and len(page.asides) == 1
    assert not any(glyph.teaches for glyph in page.asides[0].lines[0].glyphs)
    again, page = withdrawn(done, page)
    assert not page.asides
    assert titles(accepted(replace(again, text="ΚΑΤΑ ΙΩΑΝΗΝ"), page)[1]) == ["κατα ιωανην"]


def test_a_title_that_was_checked_on_the_page_is_neither_replaced_nor_taken_back():
    done, page = accepted(*reversed(titled()))
    page = edits.confirm(page, [page.asides[0].lines[0].glyphs[0].id], label="Ε")
    again, page = withdrawn(done, page)
    assert "".join(titles(page)).replace(" ", "") == "εωανου"
    with pytest.raises(UncialError, match="ΕΩΑΝΟΥ"):
        accepted(again, page)
