"""What Proofread shows beside a line's letters, and taking an edition's word."""

from dataclasses import replace

import pytest

from support import leaves
from uncial.collation.library import chosen_texts
from uncial.collation.proposals import proposals_for
from uncial.collation.versifying import Versifier, with_known_editions
from uncial.document.page import Box, Glyph, Line, Mark, Origin, Page, Region, RegionKind
from uncial.document.text import spell, written
from uncial.errors import UncialError
from uncial.formats.writers.export_page import ExportHeader, ExportPage
from uncial.project import edits
from uncial.project.respelling import respell
from uncial.reading import words
from uncial.reading.words import divided
from uncial.workflows.exporting import ExportOptions

EDITION = """1:1 Ἐν ἀρχῇ ἦν ὁ λόγος, καὶ ὁ λόγος ἦν πρὸς τὸν θεόν, καὶ θεὸς ἦν ὁ λόγος.
1:2 οὗτος ἦν ἐν ἀρχῇ πρὸς τὸν θεόν.
1:3 πάντα δι᾽ αὐτοῦ ἐγένετο, καὶ χωρὶς αὐτοῦ ἐγένετο οὐδὲ ἕν. ὃ γέγονεν
"""
LINES = (
    "εναρχηηνολογοσ", "καιολογοσηνπροσ", "τονθ̅ι̅ϗθ̅σ̅ηνολο", "γοσουτοσηνεναρ", "χηπροστονθ̅ν̅παν",
    "ταδιαυτουεγενετο", "καιχωρισεγεν", "τοουδεενογεγονε¯",
)  # fmt: skip


@pytest.fixture
def leaf(tmp_path):
    """A page, its edition, and what proposes its words."""
    greek = leaves.starter()
    (tmp_path / "John.txt").write_text(EDITION, "utf-8")
    versifier = Versifier(chosen_texts([tmp_path / "John.txt"], greek.alphabet), greek.alphabet)

    def line(text, y):
        tokens = enumerate(spell(text, greek.alphabet)[0], 2)
        glyphs = (
            Glyph(Box(30 * n - 12, y - 12, 30 * n + 12, y + 12), (30 * n, y), x, marks=marks)
            for n, (x, marks) in tokens
        )
        return Line(((40, y), (560, y)), 40, tuple(glyphs))

    lines = tuple(line(text, 40 * n) for n, text in enumerate(LINES, 2))
    page = Page("leaf", 700, 500, (Region(RegionKind.COLUMN, lines),))
    return page, versifier, lambda x: proposals_for(x, greek.alphabet, greek.language, versifier)


def test_the_lines_are_divided_as_an_export_is_and_accepted_so(leaf):
    page, versifier, propose = leaf
    greek, proposals = leaves.starter(), propose(page)
    exported = divided(versifier(page), greek.alphabet, greek.language)
    shown = [proposals[line.id].on(line) for line in page.lines]
    assert [written(x.letters) for x in shown] == [written(x.letters) for x in exported.lines]
    assert written(shown[3].letters) == "ΓΟϹ ΟΥΤΟϹ ΗΝ ΕΝ ΑΡ"
    line = page.lines[3]
    assert (proposals[line.id].lead, shown[3].letters[3].verse) == ("ΛΟ", "John 1:2")
    # The scholar runs two words together, and no edition parts them again.
    starts = {x.id for x in shown[3].letters[4:] if Mark.WORD_START in x.marks}
    accepted = edits.accept_line(page, line, starts)
    again = propose(accepted)[line.id]
    assert written(again.on(accepted.lines[3]).letters) == "ΓΟϹΟΥΤΟϹ ΗΝ ΕΝ ΑΡ"
    # What was worked out for it then does not divide it once that is undone, or a letter changed.
    assert proposals[line.id].divides(line) and not again.divides(line)
    changed = edits.confirm(page, [line.letters[0].id], label="Ψ").lines[3]
    assert not proposals[line.id].divides(changed)


def test_an_editions_word_is_taken_contracted_and_only_where_there_is_room(leaf):
    page, _, propose = leaf
    alphabet, proposals = leaves.starter().alphabet, propose(page)

    def taken(variant):
        line = next(x for x in page.lines if x.id == variant.line)
        after = respell(page, line, variant.letters, variant.wanted, alphabet, None, None)
        return next(x for x in after.lines if x.id == line.id).letters

    god, his, end, start = (x for line in page.lines for x in proposals[line.id].variants)
    assert written(taken(god)) == "ΤΟΝΘ̅Ν̅ϗΘ̅Ϲ̅ΗΝΟΛΟ"
    assert [x.label for x in taken(god) if x.origin == Origin.CONFIRMED] == ["Ν"]
    with pytest.raises(UncialError, match="no room"):
        taken(his)
    assert (written(taken(end))[-5:], written(taken(start))[:3]) == ("ΕΓΕΝΕ", "ΕΤΟ")
    edited = replace(page.lines[2], glyphs=page.lines[2].glyphs[1:])
    assert not proposals[edited.id].variants_on(edited)


@pytest.mark.parametrize("lost", [range(6, 9), range(9, 11)])
def test_an_editions_words_bring_their_breaks_to_an_accepted_line(leaf, lost):
    page, _, propose = leaf
    line, alphabet = page.lines[0], leaves.starter().alphabet
    page = page.with_glyphs({line.id: line.glyphs[: lost.start] + line.glyphs[lost.stop :]})
    page = edits.accept_line(page, page.lines[0], {line.glyphs[at].id for at in (0, 2)})
    for _ in range(2):
        for variant in propose(page)[line.id].variants[:1]:
            own = page.lines[0]
            page = respell(page, own, variant.letters, variant.wanted, alphabet, None, None)
    shown = written(page.lines[0].letters)
    assert shown.replace(" ", "") == "ΕΝΑΡΧΗΗΝΟΛΟΓΟϹ"
    assert {6: "ΑΡΧΗ ΗΝ Ο Λ", 9: " ΛΟΓΟϹ"}[lost.start] in shown


def test_a_format_without_verses_still_has_the_editions_words(leaf, tmp_path):
    greek = leaves.starter()
    # A division that no word list would propose.
    (tmp_path / "John.txt").write_text(EDITION.replace("ἀρχῇ", "ἀρ χῇ"), "utf-8")
    options = with_known_editions(ExportOptions("reading"), None)
    options.verses.given = (tmp_path / "John.txt",)
    header = ExportHeader("book", greek.alphabet, "none", greek.language)
    assert options.render([ExportPage(leaf[0], header, "a.jpg")]).decode().startswith("εν αρ χη ")
    assert with_known_editions(ExportOptions("text"), None).verses is None


@pytest.mark.parametrize("name", ["igntp", "reading"])
def test_a_page_is_divided_once_for_its_report_and_its_export(leaf, monkeypatch, name):
    page, versifier, _ = leaf
    greek, calls, chances = leaves.starter(), [], words.Lexicon.chances
    options = ExportOptions(name, verses=lambda x, _: calls.append("verses") or versifier(x))
    given = ExportPage(page, ExportHeader("book", greek.alphabet, "none", greek.language), "a.jpg")
    expected = options.render([given])
    calls.clear()
    monkeypatch.setattr(words.Lexicon, "chances", lambda *x: calls.append("words") or chances(*x))
    worded = options.with_its_words(given)
    assert all(line.is_divided for line in worded.page_in_words().lines)
    assert options.render([worded]) == expected and calls == ["verses", "words"]
