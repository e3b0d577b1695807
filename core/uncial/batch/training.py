"""Training from projects, and from images with a transcription beside them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from uncial.batch.inputs import Inputs
from uncial.classifiers.method import Method
from uncial.document.alphabet import Alphabet, load_alphabet
from uncial.document.text import TextLine, parse_transcription, read_text
from uncial.errors import FileError, UncialError
from uncial.imaging.loader import Source, load_grey
from uncial.learning.adapt import adapt
from uncial.learning.corpus import shipped_language
from uncial.learning.lessons import Lesson
from uncial.learning.methods import with_method
from uncial.learning.training import train
from uncial.learning.transcribed import Alignment, TranscribedPage, align_pages
from uncial.progress import Progress, part_of, silent
from uncial.project.settings import Choices
from uncial.project.store import Project
from uncial.project.teaching import Lessons
from uncial.reading.first_reading import find_lines
from uncial.reading.model import Model
from uncial.reading.model_file import load_model, starter_path

MOST_PAGES = 100
MOST_TEXT_LINES = 2000


@dataclass
class Gathered:
    """`notes` tell what was passed over; `failures` are inputs that gave nothing."""

    lessons: list[Lesson] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    failures: list[FileError] = field(default_factory=list)


def default_alphabet(inputs: Inputs, base: Model | None) -> Alphabet:
    """The first project's, or else the base model's, or else Greek uncial."""
    for path in inputs.projects:
        with suppress(FileError), Project(path) as project:
            return Choices.of(project).alphabet
    return base.alphabet if base else load_alphabet()


def text_beside(source: Source) -> Path | None:
    names = (source.path.with_name(source.name + end) for end in (".txt", ".TXT", ".gt.txt"))
    return next(filter(Path.exists, names), None)


def gather(
    inputs: Inputs, alphabet: Alphabet, base: Model | None, progress: Progress = silent
) -> Gathered:
    gathered = Gathered(failures=list(inputs.failures))
    for project_path in inputs.projects:
        try:
            with Project(project_path) as project:
                lessons = Lessons()
                gathered.lessons += lessons.gather(project, part_of(progress, 0, 0.1))
                gathered.failures += lessons.failures
        except FileError as error:
            gathered.failures.append(error)
    pages: dict[Path, TranscribedPage] = {}
    for done, source in enumerate(inputs.sources):
        progress(0.1 + 0.1 * done / len(inputs.sources), "Finding the lines")
        path = text_beside(source)
        try:
            if path is None:
                gathered.notes.append(f"{source}: skipped, as there is no {source.name}.txt.")
            elif len(pages) == MOST_PAGES:
                raise FileError(source.path, f"training takes at most {MOST_PAGES} pages at once")
            else:
                pages[path] = _transcribed(source, path, alphabet, base)
        except FileError as error:
            gathered.failures.append(error)
    if pages:
        alignments = align_pages(list(pages.values()), alphabet, base, part_of(progress, 0.2, 1))
        for (path, page), alignment in zip(pages.items(), alignments, strict=True):
            if alignment.is_credible:
                gathered.lessons += alignment.lessons.values()
                gathered.notes += _mismatches(path, page, alignment)
            else:
                cause = "it does not fit the page: it may be of another, or not line for line"
                gathered.failures.append(FileError(path, cause))
    return gathered


def fit(
    lessons: Sequence[Lesson],
    alphabet: Alphabet,
    base: Model | None,
    progress: Progress = silent,
    method: Method | None = None,
) -> Model:
    """With the base's language model, or else the one shipped for the alphabet. A `method`, or
    else the base's, learns from these lessons alone."""
    if not lessons:
        raise UncialError("There are no labels or transcriptions to learn from.")
    if base is None:
        model = train(lessons, alphabet, progress=progress)
    else:
        model = adapt(replace(base, alphabet=alphabet, held_out={}), lessons, progress=progress)
    if method := method or (model.namer.method if model.namer else None):
        model = with_method(model, lessons, method, part_of(progress, 1, 1))
    return replace(model, language=model.language or shipped_language(alphabet))


def _transcribed(
    source: Source, path: Path, alphabet: Alphabet, base: Model | None
) -> TranscribedPage:
    text = parse_transcription(read_text(path, alphabet), alphabet)
    if len(text) > MOST_TEXT_LINES:
        raise FileError(path, f"it has more than {MOST_TEXT_LINES} lines, too many for one page")
    if not text:
        raise FileError(path, f"it has no line in the {alphabet.name} alphabet")
    page, reader = find_lines(load_grey(source), source.name, alphabet, base or _orienter(alphabet))
    if not page.main_lines:
        raise FileError(source.path, "no lines of writing were found")
    inks = [reader.image(line).strip.ink for line in page.main_lines]
    tops = np.array([line is column.lines[0] for column in page.columns for line in column.lines])
    return TranscribedPage(source.name, inks, tops, text)


def _orienter(alphabet: Alphabet) -> Model | None:
    """The starter model may turn a page the right way up; it has no say in any label."""
    path = starter_path(alphabet.name)
    return load_model(path) if path.is_file() else None


def _mismatches(path: Path, page: TranscribedPage, alignment: Alignment) -> list[str]:
    def numbers(lines: list[TextLine]) -> str:
        return f"line{'s' * (len(lines) > 1)} {', '.join(str(line.number) for line in lines)}"

    matched = {index for _, index in alignment.lessons}
    notes = []
    if unmatched := [line for index, line in enumerate(page.text) if index not in matched]:
        notes.append(f"{path}: {numbers(unmatched)} matched nothing on the page.")
    if odd := [line for line in page.text if line.strangers]:
        letters = " ".join(sorted({letter for line in odd for letter in line.strangers}))
        notes.append(f"{path}: {numbers(odd)}: left out {letters}, not in the alphabet.")
    if left_over := len(page.inks) - len(matched):
        notes.append(f"{path}: no text for {left_over} of the page's {len(page.inks)} lines.")
    return notes
