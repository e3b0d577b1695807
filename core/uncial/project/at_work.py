"""Who is at work. The name is kept on this computer, so that it never travels with a project to a
colleague, whose checks would then be signed with it."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import platformdirs

from uncial.document.page import Page
from uncial.document.signatures import signed
from uncial.document.source import SourceDescription
from uncial.errors import UncialError
from uncial.files import write_own_file
from uncial.project.page_rows import Rows
from uncial.project.records import changed_lines
from uncial.project.source import source_of, source_preference
from uncial.project.store import Project

LONGEST_NAME = 100


def _file() -> Path:
    return platformdirs.user_data_path("uncial") / "at-work.txt"


def as_name(text: str) -> str:
    """Tidy `text` into a name on one line. Raise UncialError if it is too long to sign with."""
    name = "".join(SourceDescription().changed(transcribers=text).transcribers)
    if len(name) > LONGEST_NAME:
        raise UncialError(f"A name has at most {LONGEST_NAME} characters.")
    return name


def who_is_at_work() -> str:
    """Return the name that signs checks on this computer; empty until one has been given."""
    try:
        return as_name(_file().read_text("utf-8-sig"))
    except (OSError, ValueError, UncialError):
        return ""


def set_at_work(name: str) -> None:
    """Remember on this computer the `name` that signs checks."""
    write_own_file(_file(), f"{as_name(name)}\n".encode())


def edit_as(
    name: str,
    project: Project,
    title: str,
    pages: Mapping[int, Page],
    rows: Rows,
    colleagues: Sequence[str] = (),
) -> None:
    """Save an edit as `Project.edit` does, with the new checks signed.

    Args:
        name: Signs the checks, and joins the transcribers if there are any. It may be empty.
        project: Open for writing.
        title: The step's, in the history.
        pages: The new pages, by id.
        rows: Their other data that changes.
        colleagues: Those whose work is used, who join the transcribers too.
    """
    before = {i: old for i in pages if (old := project.page(i))}
    after = {i: signed(old, pages[i], name) for i, old in before.items()}
    source = named = source_of(project)
    if name and name not in source.transcribers:
        lines = (x for i, page in after.items() for x in changed_lines(page, before[i]))
        glyphs = [glyph for line in lines for glyph in line.glyphs]
        signers = {x.name for glyph in glyphs for x in glyph.signatures}
        if name in signers | {x.accepted_by for glyph in glyphs for x in glyph.corrections}:
            named = source.with_transcribers([name])
    named = named.with_transcribers(colleagues) if colleagues else named
    preferences = source_preference(named) if named.transcribers != source.transcribers else None
    project.edit(title, after, rows, preferences=preferences)
