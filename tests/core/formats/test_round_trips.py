"""Whatever a format is said to hold comes back, and whatever it lacks is named."""

import tempfile
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from support import leaves
from support.command import run
from support.exchange import NASTY, Imported, annotated_page, leaf_of, schema
from support.projects import leaf_page
from uncial.corrections import storage
from uncial.corrections.alteration import Alteration, Kind, Status, spot_at
from uncial.corrections.recording import accepted, withdrawn
from uncial.document.abbreviations import kind_of_abbreviation
from uncial.document.corrected import CORRECTED, as_left_by
from uncial.document.leiden import UNNAMED_HAND
from uncial.document.page import WORD_KINDS, Correction, Mark, Origin, Region, RegionKind
from uncial.document.text import in_full
from uncial.formats.writers.losses import records_on
from uncial.formats.writers.registry import EXPORT_FORMATS, Record
from uncial.formats.writers.variation import letters_after, page_breaks, words_in
from uncial.project import edits
from uncial.project.schema import PageTable
from uncial.project.store import Project
from uncial.workflows.exporting import ExportOptions

READ_TOO = "page", "alto", "tei", "igntp", "text", "docx"
# They are in the file for people to read, and an import says that it leaves them out.
WRITTEN_ONLY = {"docx": set(Record), "tei": {Record.CHECKS}}
STROKES = {Mark.OVERLINE, Mark.UNCERTAIN, Mark.DIAERESIS, Mark.FINAL_NU, Mark.SUPPLIED}
STROKES |= {Mark.APOSTROPHE}
STRUCK = {Mark.DELETED, Mark.ERASED}
LETTERS = "ΑΒΕΙΛΝΟϹΤΩϗ"

words = st.sampled_from(["ca", "S1 b", NASTY])
letters = st.fixed_dictionaries(
    {
        "label": st.sampled_from(LETTERS),
        "origin": st.sampled_from([Origin.CONFIRMED, Origin.ALIGNED]),
    },
    optional={
        "marks": st.builds(
            frozenset.union,
            st.frozensets(st.sampled_from([Mark.OVERLINE, Mark.UNCERTAIN, Mark.WORD_START])),
            st.frozensets(
                st.sampled_from([Mark.DIAERESIS, Mark.SUPPLIED, Mark.DELETED, Mark.ERASED]),
                max_size=1,
            ),
            st.frozensets(st.sampled_from([Mark.APOSTROPHE, Mark.INITIAL, Mark.SPACE]), max_size=1),
        )
    },
)
records = st.one_of(
    st.builds(dict, note=words),
    st.builds(dict, hand=st.sampled_from(["ca", "S1 b"])),
    st.builds(dict, corrections=st.tuples(st.builds(Correction, st.just("ca"), st.just("ΨΙ")))),
    st.builds(dict, corrections=st.just((Correction("ca", ""),)), marks=st.just({Mark.DELETED})),
    st.builds(dict, label=st.just("?"), marks=st.just({Mark.GAP}), extent=st.integers(0, 4)),
    st.just({"label": "?", "marks": {Mark.GAP}, "extent": 2, "origin": Origin.PREDICTED}),
    st.builds(dict, label=st.sampled_from("·>"), marks=st.just(set())),
    st.just({"marks": {Mark.WORD_START, Mark.PARAGRAPHOS}}),
    st.sampled_from([{"marks": {Mark.WORD_START, kind}} for kind in sorted(WORD_KINDS)]),
    st.just({"marks": {Mark.WORD_START}, "verse": "Mark 8:"}),
)


@st.composite
def pages(draw):
    """Two columns and a margin on the lines of the drawn leaf, with a record on many letters."""
    page, lines = leaf_page(), []
    for number, line in enumerate(page.lines[:5]):
        fields = draw(st.lists(letters, min_size=5, max_size=8))
        if number < 4:
            for at in draw(st.sets(st.sampled_from([1, 3]))):
                fields[at] |= draw(records)
                if "verse" in fields[at]:
                    fields[at]["verse"] += str(10 * number + at)
        if draw(st.booleans()):
            fields[-1] |= {"label": "Ω", "marks": {Mark.FINAL_NU}}
        if draw(st.booleans()):
            fields[0] |= {"marks": {*fields[0].get("marks", ()), Mark.EKTHESIS}}
        glyphs = (
            replace(glyph, **{**own, "marks": frozenset(own.get("marks", ()))}, confidence=1.0)
            for glyph, own in zip(line.letters, fields, strict=False)
        )
        section = draw(st.sampled_from(["", "ΙΒ"])) * (number < 4)
        lines.append(replace(line, glyphs=tuple(glyphs), section=section, is_divided=True))
    regions = [Region(RegionKind.COLUMN, tuple(x)) for x in (lines[:2], lines[2:4])]
    regions += [Region(RegionKind.MARGIN, tuple(lines[4:]))] * draw(st.booleans())
    scale, citation = draw(st.sampled_from([None, 11.5])), draw(st.sampled_from(["", "f. 3r"]))
    return replace(page, regions=tuple(regions), citation=citation, pixels_per_mm=scale)


def text_of(lines, with_points):
    """Letters, marks and gaps. A point is a glyph, or else a part of its neighbour's spelling."""

    def shown(glyph):
        if Mark.GAP in glyph.marks:
            return [("gap", glyph.extent, glyph.is_unread)]
        own = (glyph.label, glyph.marks & STROKES, bool(glyph.marks & STRUCK))
        before, _, after = ("" if with_points else glyph.form).partition(glyph.label)
        around = [[(x, set(), False) for x in signs if x in "·>"] for signs in (before, after)]
        return [*around[0], own, *around[1]]

    return [[x for glyph in line.letters for x in shown(glyph)] for line in lines]


def recorded(page, scribe, record):
    alphabet = leaves.starter().alphabet
    by_line = [[g for g in line.letters if g.label.isalpha()] for line in page.main_lines]

    def where(value):
        return [
            (n, at, x)
            for n, own in enumerate(by_line)
            for at, g in enumerate(own)
            if (x := value(g))
        ]

    def kinds():
        """On the first letters of words. A file need not mark what their overlines say anyway."""
        words = words_in(letters_after(page_breaks(page, ""), []), alphabet)
        by_word = {x[0].glyph.id: kind_of_abbreviation(y.glyph for y in x) for x in words}
        return where(lambda g: by_word.get(g.id))

    return {
        Record.EKTHESIS: lambda: where(lambda g: Mark.EKTHESIS in g.marks),
        Record.INITIALS: lambda: where(lambda g: Mark.INITIAL in g.marks),
        Record.SPACES: lambda: where(lambda g: Mark.SPACE in g.marks),
        Record.WORD_KINDS: kinds,
        Record.CORRECTIONS: lambda: (
            in_full(
                (g for x in as_left_by(CORRECTED, page, alphabet).main_lines for g in x.letters),
                alphabet,
            ),
            # The IGNTP gives every deletion a hand.
            {x.hand for g in page.glyphs() for x in g.corrections} - {UNNAMED_HAND},
        ),
        Record.DECISIONS: lambda: None,
        Record.SHARED_WORDS: lambda: None,
        Record.HANDS: lambda: where(lambda g: g.hand),
        # The IGNTP puts a note after its word.
        Record.NOTES: lambda: " ".join(g.note for g in page.glyphs() if g.note),
        Record.ASIDES: lambda: [(x.kind, text_of(x.lines, True)) for x in page.asides],
        Record.ERASURES: lambda: where(lambda g: Mark.ERASED in g.marks),
        Record.PARAGRAPHOI: lambda: where(lambda g: Mark.PARAGRAPHOS in g.marks),
        Record.VERSES: lambda: where(lambda g: g.verse),
        Record.SECTIONS: lambda: [line.section for line in page.main_lines],
        Record.CITATION: lambda: page.citation.replace(page.name, "") or "",
        Record.SCRIBE: lambda: scribe,
        Record.SCALE: lambda: page.pixels_per_mm,
        Record.CHECKS: lambda: where(lambda g: g.origin == Origin.CONFIRMED),
    }[record]()


def there_and_back(leaf, kind, folder):
    options = ExportOptions(kind)
    options.write([leaf], path := folder / f"leaf{options.kind.suffix}")
    imported = Imported(folder, path)
    with Project(imported.path) as project:
        return imported.page, "".join(x for (x,) in project.rows(PageTable.HAND, 1))


@pytest.mark.parametrize("kind", READ_TOO)
@settings(max_examples=30, phases=[Phase.generate])
@given(page=pages(), scribe=st.sampled_from(["", "A", NASTY]))
def test_a_round_trip_keeps_all_that_the_export_does_not_name(kind, page, scribe):
    leaf = replace(leaf_of(page), scribe=scribe)
    with tempfile.TemporaryDirectory() as folder:
        back, its_scribe = there_and_back(leaf, kind, Path(folder))
    with_points = kind not in ("text", "docx")
    assert text_of(back.main_lines, with_points) == text_of(page.main_lines, True)
    assert [len(x.lines) for x in back.columns] == [2, 2]
    named = ExportOptions(kind).losses(leaf)
    for record in set(Record) - named - WRITTEN_ONLY.get(kind, set()):
        if record in records_on(leaf) or record != Record.CITATION:
            found, given = recorded(back, its_scribe, record), recorded(page, scribe, record)
            if record == Record.WORD_KINDS:
                # Others depend on the word breaks that the export proposes at the lines' starts.
                letters = [[g for g in x.letters if g.label.isalpha()] for x in page.main_lines]
                given = [x for x in given if x[2] in letters[x[0]][x[1]].marks]
                found = [x for x in found if x in given]
            assert found == given, record
    unseen = [g for g in back.glyphs() if g.marks & {Mark.SUPPLIED, Mark.GAP, *STRUCK}]
    assert not any(glyph.teaches for glyph in unseen)


@pytest.mark.parametrize("kind", ["tei", "igntp", "page"])
def test_the_scribes_name_leaves_an_export_valid(shared, kind):
    from lxml import etree

    content = ExportOptions(kind).render([replace(leaf_of(annotated_page()), scribe=NASTY)])
    schema(kind).assertValid(etree.fromstring(content))


def test_points_and_fillers_of_a_tei_export_are_laid_on_the_ink(tmp_path, leaf_file):
    page = leaf_page()
    page = edits.confirm(page, [page.lines[2].letters[-1].id], label=">")
    back, _ = there_and_back(leaf_of(page, leaf_file), "tei", tmp_path)
    filler, was = back.lines[2].letters[-1], page.lines[2].letters[-1]
    assert filler.label == ">" and filler.is_placed and abs(filler.anchor[0] - was.anchor[0]) < 25


def test_decided_corrections_travel_in_page_xml_and_can_still_be_taken_back(project, tmp_path):
    page = project.page(1)
    line = page.lines[3]
    spot = spot_at(line, list(line.letters), range(2, 4))
    proposal = Alteration(line.letters[2].box, Kind.INTERLINEAR, "ΨΙ", 0.9, spot)
    decided, page = accepted(proposal, page)
    refused = replace(proposal, box=page.lines[7].letters[0].box, status=Status.REJECTED)
    rows = storage.rows_of(page, [decided, refused])
    project.edit("Accept", {1: page}, {(PageTable.CORRECTION, 1): rows})
    assert not run("export", project.path, "--format", "page", "--out", tmp_path).stderr.count(
        "place"
    )
    imported = Imported(tmp_path, tmp_path / "leaf.xml")
    with Project(imported.path) as other:
        first, second = storage.decisions(other, 1, imported.page)
    assert (first.status, second.status) == (Status.ACCEPTED, Status.REJECTED)
    assert first.spot.line == imported.page.lines[3].id and first.box == decided.box
    assert any(glyph.corrections for glyph in imported.page.glyphs())
    assert not any(glyph.corrections for glyph in withdrawn(first, imported.page)[1].glyphs())


def test_the_command_names_what_these_pages_have_and_the_format_lacks(project):
    assert "no place" not in run("export", project.path, "--format", "alto").stderr
    project.edit("Annotate", {1: annotated_page()})
    told = run("export", project.path, "--format", "alto").stderr
    lacking = EXPORT_FORMATS["alto"].lacks - {Record.SCRIBE, Record.DECISIONS}
    assert {record for record in Record if record.value in told} == lacking
