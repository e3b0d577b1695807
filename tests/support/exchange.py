"""Pages with every kind of record, and short ways in and out of a project."""

from dataclasses import replace
from functools import cache

from lxml import etree

from support import leaves
from support.projects import leaf_page
from support.shared import DATA
from uncial.document.page import Correction, Mark, RegionKind
from uncial.errors import FileError
from uncial.formats.writers.export_page import ExportPage
from uncial.formats.writers.style import Style
from uncial.imaging.loader import Source
from uncial.project import edits, line_edits
from uncial.project.settings import Choices
from uncial.project.store import Project
from uncial.workflows.exporting import ExportOptions, describe
from uncial.workflows.import_set import ImportOptions, collect
from uncial.workflows.imported_page import store
from uncial.workflows.importing import Importer

NASTY = "<b a=\"1\">&amp; 'x' ]]> =1+1"
SCHEMAS = {
    "page": "page-2019-07-15.xsd",
    "alto": "alto-4-2.xsd",
    "tei": "tei_all.rng",
    "igntp": "igntp/document.xsd",
}
_ONE_TO_A_LINE = (
    *(Mark.DELETED, Mark.DIAERESIS, Mark.ERASED, Mark.GAP, Mark.OVERLINE, Mark.PARAGRAPHOS),
    *(Mark.SUPPLIED, Mark.UNCERTAIN, Mark.WORD_START),
)


@cache
def schema(kind):
    tree = etree.parse(DATA / "schemas" / SCHEMAS[kind])
    return etree.RelaxNG(tree) if kind == "tei" else etree.XMLSchema(tree)


@cache
def annotated_page():
    page = leaf_page()
    rows = [[glyph.id for glyph in line.letters] for line in page.lines]
    for row, mark in zip(rows[1:], _ONE_TO_A_LINE, strict=False):
        page = edits.toggle_mark(page, row[3 : 4 + (mark != Mark.GAP)], mark)
    page = edits.toggle_mark(page, rows[0][-1:], Mark.FINAL_NU)
    for at, mark in (0, Mark.EKTHESIS), (0, Mark.INITIAL), (2, Mark.APOSTROPHE), (5, Mark.SPACE):
        page = edits.toggle_mark(edits.confirm(page, [rows[10][at]]), [rows[10][at]], mark)
    page = edits.confirm(page, rows[-1])
    page = edits.confirm(page, rows[0][:1], verse="1:1", note=NASTY)
    page = edits.confirm(page, rows[0][2:3], corrections=(Correction("ca 1", "ΕΙ"),))
    page = edits.confirm(page, rows[0][5:6], hand="cb")
    page = edits.confirm(page, rows[9][:1], label="ϗ")
    page = edits.reject(page, rows[9][4:5])
    page = edits.with_line(page, replace(page.lines[2], section="ΙΒ"))
    page = line_edits.set_kind(page, page.lines[-1].id, RegionKind.MARGIN)
    page = line_edits.start_column(page, page.lines[6].id)
    return replace(page, citation="Q1 f. 1r", pixels_per_mm=11.5)


def leaf_of(page, image=None):
    header = describe(leaves.starter(), "starter", "A test")
    return ExportPage(page, header, image.name if image else "leaf.png", image and Source(image))


def exported(page, kind, image=None, **style):
    return ExportOptions(kind, Style(**style)).render([leaf_of(page, image)])


class Imported:
    """A project after these files were imported into it."""

    def __init__(self, folder, *paths, may_replace=False, **options):
        self.path, self.notes, self.failures = folder / "imported.uncial", [], []
        with (
            Project(self.path, True) if self.path.exists() else Project.create(self.path) as project
        ):
            choices = Choices.of(project)
            import_set = collect(
                paths, choices.alphabet, ImportOptions(whole_folders=True, **options)
            )
            self.notes += import_set.notes
            self.failures += map(str, import_set.failures)
            importer = Importer(project, import_set, may_replace)
            for imported in importer.imported_pages():
                if isinstance(imported, FileError):
                    self.failures.append(str(imported))
                    continue
                replace(choices, alphabet=imported.alphabet or choices.alphabet).save(project)
                self.notes += store(project, imported, may_replace).notes
            self.notes += importer.summary
            self.entries, self.alphabet = project.entries(), Choices.of(project).alphabet
            self.pages = [project.page(entry.id) for entry in self.entries]

    @property
    def page(self):
        assert not self.failures
        (page,) = self.pages
        return page


def without_ids(page):
    def plain(line):
        return replace(line, id=0, glyphs=tuple(replace(glyph, id=0) for glyph in line.glyphs))

    return page.with_lines(plain)
