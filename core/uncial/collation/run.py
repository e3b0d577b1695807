"""Collating many pages, and writing the result in any of its formats."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from uncial.collation.collator import Collator
from uncial.collation.edition import Edition, Text
from uncial.collation.findings import Collation
from uncial.collation.html_report import collation_html
from uncial.collation.report import collation_csv, collation_json, collation_text
from uncial.collation.storage import ACCEPT, Acceptance
from uncial.collation.tei_apparatus import apparatus_xml
from uncial.document.alphabet import Alphabet
from uncial.document.corrected import FIRST
from uncial.document.page import Page
from uncial.errors import FileError
from uncial.imaging.loader import Source, jpeg_bytes, load_colour
from uncial.learning.corpus import shipped_language
from uncial.progress import Progress, silent
from uncial.project.store import Project
from uncial.reading.model import Model
from uncial.reports.places import Place, excerpt, photo_sheet
from uncial.workflows.collection import CollectedPage, PageCollection

FORMATS = {
    ".docx": "docx",
    ".csv": "csv",
    ".xml": "tei",
    ".html": "html",
    ".json": "json",
    ".txt": "text",
}


def collator_for(texts: Sequence[Text], alphabet: Alphabet, model: Model | None) -> Collator:
    """Index the `texts` of an edition in the `alphabet`, and return their collator. It has the
    language model of `model`, or with None the shipped one."""
    language = model.language if model else shipped_language(alphabet)
    return Collator(Edition(texts, alphabet), language)


def collate_pages(
    collection: PageCollection, collator: Collator, progress: Progress = silent, hand: str = FIRST
) -> Iterator[tuple[CollectedPage, Collation]]:
    for leaf in collection.pages(progress):
        yield leaf, collator.collate(leaf.number, leaf.page, hand)


def accept_agreeing(
    project: Project, collator: Collator, collection: PageCollection, progress: Progress = silent
) -> Acceptance:
    """Save the predicted letters that agree with the edition as labels, in one step of the history.

    It stops once it has as many lines as training uses. Pages that had to be read are saved too.

    Args:
        project: A writable project.
        collator: For the edition.
        collection: The pages of this project alone.
        progress: Called with the share done and the current step.
    """
    acceptance, entries = Acceptance(), project.entries()
    for leaf, collation in collate_pages(collection, collator, progress):
        entry = entries[leaf.number]
        if not entry.is_read:
            project.store_reading(entry.id, leaf.page)
        acceptance.add(entry.id, leaf.page, collation)
        if acceptance.is_full:
            break
    project.edit(ACCEPT, acceptance.pages(project))
    return acceptance


def strips_of(collation: Collation, page: Page, source: Source | None) -> dict[Place, bytes]:
    """Cut a JPEG for each difference of the `collation` from `source`, the image of `page`. A page
    without an image gives none."""
    if source is None or page.is_text_only or not collation.differences:
        return {}
    photo = photo_sheet(load_colour(source), page)
    return {x.place: jpeg_bytes(excerpt(photo, page, x.place)) for x in collation.differences}


def project_strips(
    path: Path, collations: Sequence[Collation], progress: Progress = silent
) -> dict[Place, bytes]:
    """Cut a JPEG for each difference of the `collations` from the images of the project at `path`,
    and report to `progress`. Missing images are passed over."""
    strips: dict[Place, bytes] = {}
    with Project(path) as project:
        entries = {entry.id: entry for entry in project.entries()}
        for done, collation in enumerate(collations):
            progress(done / len(collations), f"Cutting the strips of {collation.name}")
            with suppress(FileError):
                if page := project.page(collation.page):
                    strips |= strips_of(collation, page, project.source(entries[collation.page]))
    return strips


def rendered(
    kind: str,
    collations: Sequence[Collation],
    manuscript: str,
    edition: str,
    strips: Mapping[Place, bytes],
) -> bytes:
    """Write collations as the bytes of one file.

    Args:
        kind: text, csv, json, tei or html.
        collations: One for each page.
        manuscript: Its name, for the heading.
        edition: The edition's name.
        strips: The JPEG of each difference's place, for HTML.
    """
    if kind == "csv":
        return collation_csv(collations)
    if kind == "tei":
        return apparatus_xml(collations, manuscript, edition)
    if kind == "html":
        return collation_html(collations, manuscript, edition, strips)
    if kind == "json":
        return collation_json(collations, edition)
    return "".join(map(collation_text, collations)).encode(errors="replace")
