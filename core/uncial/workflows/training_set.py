"""Labelled lines from projects, and from images with their transcriptions."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path

import numpy as np

from uncial.alignment.laying import Misfit, rows_of
from uncial.alignment.placing import NOT_THIS_PAGE, check_boxes, on_image, paired, with_ink
from uncial.alignment.transcribed import Alignment, TranscribedPage, align_pages
from uncial.document.alphabet import Alphabet, load_alphabet
from uncial.document.page import Origin
from uncial.document.text import TextLine
from uncial.errors import FileError
from uncial.formats.archive import as_given, error_as_given
from uncial.formats.readers.build import build
from uncial.formats.readers.draft import Draft
from uncial.formats.readers.labels import IMPORTED, alphabet_of, extended, folds
from uncial.formats.readers.registry import is_prose, read_drafts
from uncial.imaging.loader import Source, exif_turns, load_for_reading, unstretched_size
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.own_labels import Passage
from uncial.progress import Progress, part_of, silent
from uncial.project.settings import Choices
from uncial.project.store import Project
from uncial.project.training import LineGatherer
from uncial.reading.first_reading import find_lines
from uncial.reading.line_image import LineImage
from uncial.reading.model import Model
from uncial.reading.model_file import load_model, starter_path
from uncial.workflows.inputs import Inputs
from uncial.workflows.listing import ListedPage
from uncial.workflows.manuscript import Pages
from uncial.workflows.pairing import texts_beside
from uncial.workflows.training_pairs import TrainingPairs

MOST_PAGES = 100
FEWEST_UNTRANSCRIBED = 5


@dataclass
class TrainingSet:
    """The labelled lines that were gathered for training.

    `alphabet` has any labels added that it lacked. `notes` tell what was passed over, and
    `failures` are inputs that gave nothing. `passages` are the lines of the same pages that have no
    text.
    """

    alphabet: Alphabet
    labelled_lines: list[LabelledLine] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    failures: list[FileError] = field(default_factory=list)
    passages: list[Passage] = field(default_factory=list)
    has_crops: bool = False


def default_alphabet(inputs: Inputs, base: Model | None) -> Alphabet:
    """Choose the alphabet to train in: that of the first project among the `inputs`, or else of the
    `base` model, or else Greek uncial. With neither, a first transcription that is XML or boxes in
    another script gives its own."""
    for path in inputs.projects:
        with suppress(FileError), Project(path) as project:
            return Choices.of(project).alphabet
    if base:
        return base.alphabet
    usual = load_alphabet()
    for path in chain(inputs.texts, *map(texts_beside, inputs.sources)):
        with suppress(FileError):
            return usual if is_prose(path) else alphabet_of(read_drafts(path, usual), usual)
    return usual


def gather(
    inputs: Inputs, alphabet: Alphabet, base: Model | None, progress: Progress = silent
) -> TrainingSet:
    """Collect labelled lines from projects, and by aligning transcriptions with their images.

    Args:
        inputs: From `inputs.expand`.
        alphabet: The one to spell the transcriptions in.
        base: The model that is to be tuned, if any. It also guides the alignment.
        progress: Called with the share done and the current step.

    Returns:
        The lines, with notes on what was passed over and the inputs that failed.
    """
    gathered = TrainingSet(alphabet, failures=list(inputs.failures), notes=list(inputs.notes))
    for project_path in inputs.projects:
        try:
            with Project(project_path) as project:
                labelled_lines = LineGatherer()
                gathered.labelled_lines += labelled_lines.gather(project, part_of(progress, 0, 0.1))
                gathered.failures += labelled_lines.failures
                if base and not base.is_undertrained:
                    gathered.passages += _labelled_pages(project, base, part_of(progress, 0.1, 0.1))
        except FileError as error:
            gathered.failures.append(error)
    found = TrainingPairs(
        inputs, alphabet, base or _orienter(alphabet), part_of(progress, 0.1, 0.15)
    )
    pairs = found.pairs
    gathered.notes += found.notes
    gathered.failures += found.failures
    pages: list[tuple[Path, TranscribedPage]] = []
    for done, (draft, source) in enumerate(pairs):
        progress(0.15 + 0.05 * done / len(pairs), "Finding the lines")
        path = draft.path
        try:
            if done >= MOST_PAGES:
                raise FileError(path, f"training takes at most {MOST_PAGES} pages at once")
            page = _from_draft(draft, source, gathered, base)
            pages += [(path, page)] if page else []
        except Misfit as error:
            gathered.failures.append(FileError(path, str(error)))
        except FileError as error:
            gathered.failures.append(error)
    if pages:
        sheets, watch = [page for _, page in pages], part_of(progress, 0.2, 1)
        alignments = align_pages(
            sheets, gathered.alphabet, base or _guide(gathered.alphabet), watch
        )
        for (path, page), alignment in zip(pages, alignments, strict=True):
            if alignment.is_credible:
                # The ink of a gap would be learned as holding no letter.
                by_pair = alignment.labelled_lines.items()
                gathered.labelled_lines += [x for (_, j), x in by_pair if not page.text[j].has_gap]
                gathered.passages += _untranscribed(page, alignment)
                gathered.notes += _mismatches(path, page, alignment)
            else:
                gathered.failures.append(FileError(path, NOT_THIS_PAGE))
    gathered.notes = list(map(as_given, gathered.notes))
    gathered.failures = list(map(error_as_given, gathered.failures))
    return gathered


def _labelled_pages(project: Project, base: Model, progress: Progress) -> list[Passage]:
    pages = [
        ListedPage(x.name, project.path, x, stem=str(x.id)) for x in project.entries() if x.checked
    ]
    return list(Pages.of(pages, base, None, progress).passages.values())


def _untranscribed(page: TranscribedPage, alignment: Alignment) -> list[Passage]:
    matched = {at for at, _ in alignment.labelled_lines}
    rest = [(LineImage.of_ink(ink), ()) for at, ink in enumerate(page.inks) if at not in matched]
    # A few lines that are left over are more often dirt or a title than text.
    return [rest] if len(rest) >= FEWEST_UNTRANSCRIBED else []


def _from_draft(
    draft: Draft, source: Source | None, gathered: TrainingSet, base: Model | None
) -> TranscribedPage | None:
    """Letters that have boxes are gathered at once. What is returned has still to be aligned."""
    if not draft.text.strip():
        raise FileError(draft.path, "it has no text")
    if gathered.alphabet.name != IMPORTED and not folds(draft, gathered.alphabet):
        raise FileError(draft.path, f"it is not in the {gathered.alphabet.name} alphabet")
    grey = load_for_reading(source) if source else draft.picture
    assert grey is not None
    gathered.has_crops |= source is None
    unstretched = unstretched_size(source) if source else None
    page, notes = build(draft, gathered.alphabet, unstretched or (grey.shape[1], grey.shape[0]))
    gathered.alphabet = extended(gathered.alphabet, page)
    gathered.notes += [f"{draft.path}: {note}." for note in notes]
    if page.is_text_only and source:
        in_file = [line.number for line in draft.main_lines]
        rows = (row._replace(number=in_file[row.number - 1] or row.number) for row in rows_of(page))
        text = [row.text_line for row in rows]
        return _transcribed(source, draft.path, text, gathered.alphabet, base)
    page = on_image(page, grey, exif_turns(source) if source else 0, unstretched)
    if source:
        check_boxes(page, grey)
    page, reader = with_ink(page, grey, is_exact=bool(draft.own))
    if unchecked := sum(not (glyph.is_fixed or glyph.is_unread) for glyph in page.glyphs()):
        gathered.notes.append(f"{draft.path}: {unchecked} of its labels are a model's, unchecked.")
    for line in page.lines:
        trusted = tuple(g if g.is_fixed else replace(g, origin=Origin.ALIGNED) for g in line.glyphs)
        if any(glyph.teaches for glyph in trusted):
            strip = reader.image(line).strip
            gathered.labelled_lines.append(
                LabelledLine.of(replace(line, glyphs=trusted), strip, page.name)
            )
    waiting = paired(page, reader)
    return waiting if waiting.text else None


def _transcribed(
    source: Source, path: Path, text: list[TextLine], alphabet: Alphabet, base: Model | None
) -> TranscribedPage:
    if not text:
        raise FileError(path, f"it has no line in the {alphabet.name} alphabet")
    page, reader = find_lines(
        load_for_reading(source), source.name, alphabet, base or _orienter(alphabet)
    )
    if not page.main_lines:
        raise FileError(source.path, "no lines of writing were found")
    inks = [reader.image(line).strip.ink for line in page.main_lines]
    tops = np.array([line is column.lines[0] for column in page.columns for line in column.lines])
    return TranscribedPage(source.name, inks, tops, text)


def _orienter(alphabet: Alphabet) -> Model | None:
    """The starter model may turn a page the right way up."""
    path = starter_path(alphabet.name)
    return load_model(path) if path.is_file() else None


def _guide(alphabet: Alphabet) -> Model | None:
    """A starter that learned from no manuscript may place the letters for a model from nothing."""
    starter = _orienter(alphabet)
    return starter if starter and not starter.provenance["pages"] else None


def _mismatches(path: Path, page: TranscribedPage, alignment: Alignment) -> list[str]:
    def numbers(lines: list[TextLine]) -> str:
        return (
            f"line{'s' if len(lines) > 1 else ''} {', '.join(str(line.number) for line in lines)}"
        )

    matched = {index for _, index in alignment.labelled_lines}
    notes = []
    if unmatched := [line for index, line in enumerate(page.text) if index not in matched]:
        notes.append(f"{path}: {numbers(unmatched)} matched nothing on the page.")
    if gapped := [line for line in page.text if line.has_gap]:
        notes.append(f"{path}: {numbers(gapped)}: not learned from, for the gaps in them.")
    if left_over := len(page.inks) - len(matched):
        notes.append(f"{path}: no text for {left_over} of the page's {len(page.inks)} lines.")
    return notes
