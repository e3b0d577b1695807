"""Small projects, and random edits to make to them."""

import shutil
import tempfile
from functools import cache
from pathlib import Path

from support import leaves
from uncial.document.page import Box, Correction, Mark, RegionKind
from uncial.errors import UncialError
from uncial.imaging.loader import Source
from uncial.project import database, edits, line_edits
from uncial.project.images import digest
from uncial.project.store import Project


@cache
def leaf_page():
    return leaves.read_pixels(leaves.leaf())[0]


def new_project(folder):
    """A project with one page, read, whose id is 1."""
    image = leaves.save(leaves.leaf(), folder / "images" / "leaf.png")
    project = Project.create(folder / "work.uncial")
    (page_id,) = project.add_pages([(Source(image), digest(image))])
    project.store_reading(page_id, leaf_page())
    return project


def random_edit(page, random):
    """The page after one edit of any kind, which may turn out to be refused."""
    glyphs, lines = list(page.glyphs()), page.lines
    x, y = random.randrange(-50, page.width), random.randrange(-50, page.height)
    box = Box(x, y, x + random.randrange(-60, 90), y + random.randrange(-60, 90))
    stroke = [(x, y), (x + random.randrange(-400, 400), y + 5)]
    options = [
        lambda: edits.place(page, edits.unlabelled(box), box),
        lambda: line_edits.add_line(page, stroke),
    ]
    if glyphs:
        at = random.randrange(len(glyphs))
        ids = [glyph.id for glyph in glyphs[at : at + random.randint(1, 3)]]
        record = {"note": '<b>"&\n=1', "hand": "ca", "corrections": (Correction("cb", "ΕΙ"),)}
        options += [
            lambda: edits.confirm(page, ids, label=random.choice("ΑΒΓϗþ")),
            lambda: edits.confirm(page, ids, **record),
            lambda: edits.reject(page, ids),
            lambda: edits.release(page, ids),
            lambda: edits.toggle_mark(page, ids, random.choice(list(Mark))),
            lambda: edits.place(page, glyphs[at], box),
            lambda: edits.split(page, ids[0]),
            lambda: edits.merge(page, ids),
        ]
    if lines:
        line, step = random.choice(lines).id, random.choice((-1, 1))
        options += [
            lambda: line_edits.remove_line(page, line),
            lambda: line_edits.redraw_line(page, line, stroke),
            lambda: line_edits.move_line(page, line, step),
            lambda: line_edits.move_column(page, line, step),
            lambda: line_edits.start_column(page, line),
            lambda: line_edits.set_kind(page, line, random.choice(list(RegionKind))),
        ]
    try:
        return random.choice(options)()
    except UncialError:
        return page


def relabel(project, label="Ψ"):
    page = project.page(1)
    project.edit("Label", {1: edits.confirm(page, [next(page.glyphs()).id], label=label)})


def stored(path):
    """The first page in the file itself, as another computer would get it."""
    with tempfile.TemporaryDirectory() as folder, Project(Path(shutil.copy(path, folder))) as copy:
        return copy.page(1)


def refuse_writes(monkeypatch, pragma):
    """SQLite's own way to act as on a full or read-only disk, which works for any user."""

    def refusing(path, options="mode=rw", connect=database.connect_durably):
        db = connect(path, options)
        if options == "mode=rw":
            db.execute(f"PRAGMA {pragma}")
        return db

    monkeypatch.setattr(database, "connect_durably", refusing)
