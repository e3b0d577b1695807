"""Counting the habits of many pages, and writing the result in any of its formats."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from uncial.collation.apparatus.sources import order_in
from uncial.collation.apparatus.written import is_worded
from uncial.document.page import Page
from uncial.errors import FileError
from uncial.habits import report
from uncial.habits.counter import Examined, HabitCounter
from uncial.habits.instances import PageHabits
from uncial.habits.tally import Grouping, Tally
from uncial.imaging.loader import Source, jpeg_bytes, load_colour
from uncial.progress import Progress, silent
from uncial.project.store import Project
from uncial.reports.places import Place, excerpt, photo_sheet
from uncial.workflows.collection import CollectedPage, PageCollection

FORMATS = {".html": "html", ".csv": "csv", ".json": "json", ".txt": "text"}
STRIP_WIDTH = 420
# A browser opens a page with more only slowly.
MOST_STRIPS = 10_000


def examine_pages(
    collection: PageCollection, counter: HabitCounter, progress: Progress = silent
) -> Iterator[tuple[CollectedPage, Examined]]:
    """Yield each page of the `collection` with the habits that the `counter` finds on it, and
    report to `progress`."""
    from uncial.hands.run import names_on

    scribes = collection.scribes | names_on(collection)
    order = order_in(x.project for x in collection.listed if x.project)
    examined = (
        (leaf, counter.examine(leaf.number, leaf.page, order, scribes.get(leaf.number, "")))
        for leaf in collection.pages(progress)
    )
    # Only a transcription that runs on needs its pages at once.
    for runs_on, group in groupby(examined, lambda x: counter.collator and is_worded(x[0].page)):
        if runs_on:
            leaves, pages = zip(*group, strict=True)
            yield from zip(leaves, counter.read_on(pages), strict=True)
        else:
            yield from group


def with_strips(
    habits: PageHabits, page: Page, source: Source | None, strips: dict[Place, bytes]
) -> PageHabits:
    """Cut a JPEG of each place of `habits` from `source`, the image of `page`, and add it to
    `strips`. Return the habits, with a remark if that could not be done."""
    places = dict.fromkeys(x.place for x in habits.instances)
    if page.is_text_only or not places:
        return habits
    remark = "its image is missing"
    if len(strips) + len(places) > MOST_STRIPS:
        remark = f"it has no pictures, as a report holds at most {MOST_STRIPS:,}"
    elif source:
        try:
            photo = photo_sheet(load_colour(source), page)
        except FileError as error:
            remark = f"it has no pictures: {error.cause}"
        else:
            strips |= {x: jpeg_bytes(excerpt(photo, page, x, STRIP_WIDTH)) for x in places}
            return habits
    return replace(habits, remarks=(*habits.remarks, remark))


def with_project_strips(
    path: Path, pages: Sequence[PageHabits], strips: dict[Place, bytes], progress: Progress = silent
) -> Iterator[PageHabits]:
    """Yield each of the `pages` after `with_strips` has added to `strips` from its image in the
    project at `path`, and report to `progress`."""
    with Project(path) as project:
        entries = {entry.id: entry for entry in project.entries()}
        for done, habits in enumerate(pages):
            progress(done / len(pages), f"Cutting the strips of {habits.title}")
            source = None
            if habits.page in entries and (page := project.page(habits.page)):
                with suppress(FileError):
                    source = project.source(entries[habits.page])
                habits = with_strips(habits, page, source, strips)
            yield habits


def rendered(
    kind: str,
    tally: Tally,
    by: Grouping | None,
    manuscript: str,
    strips: Mapping[Place, bytes],
    lists: bool = False,
) -> bytes:
    """Write a tally as the bytes of one file.

    Args:
        kind: text, csv, json or html.
        tally: The counts.
        by: Whether to count each page, book or scribe apart too.
        manuscript: Its name, for the heading of HTML.
        strips: The JPEG of each place, for HTML.
        lists: Whether text and CSV list every instance.
    """
    if kind == "html":
        from uncial.habits.html_report import habits_html

        return habits_html(tally, by, manuscript, strips)
    if kind == "json":
        return report.habits_json(tally, by)
    return (report.habits_csv if kind == "csv" else report.habits_text)(tally, by, lists)
