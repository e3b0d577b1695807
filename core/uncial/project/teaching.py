"""From a project's labels to its model. The model is never stored: it follows from the labels."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from uncial.document.page import Glyph, Line, Page, Point
from uncial.errors import FileError
from uncial.imaging.loader import load_grey
from uncial.layout.page import sheet_of
from uncial.layout.strips import Strip
from uncial.learning.adapt import QUICK, adapt
from uncial.learning.corpus import shipped_language
from uncial.learning.lessons import Lesson
from uncial.learning.training import Settings, obstacle, train
from uncial.progress import Progress, silent
from uncial.project.settings import Choices
from uncial.project.store import Project
from uncial.reading.model import Model
from uncial.reading.reader import PageReader

# About 20,000 letters, far past where more of one hand stops helping.
MOST_LINES = 1500
MOST_QUICK_LINES = 8

# The labels that a model has learned: the id, label and place of each glyph.
Taught = frozenset[tuple[int, str, Point]]


class Lessons:
    """Gathers a project's labelled lines. Their strips are kept, so each image is opened once."""

    def __init__(self) -> None:
        self._strips: dict[tuple[object, ...], Strip] = {}
        self.failures: list[FileError] = []
        self.taught: Taught = frozenset()

    def gather(self, project: Project, progress: Progress = silent) -> list[Lesson]:
        """Pages whose images cannot be opened are passed over, and listed in `failures`."""
        wanted = defaultdict(set)
        for page_id, line_id in project.taught_lines(MOST_LINES):
            wanted[page_id].add(line_id)
        lessons, failures = [], []
        taught: set[tuple[int, str, Point]] = set()
        used: set[tuple[object, ...]] = set()
        for done, entry in enumerate(e for e in project.entries() if e.id in wanted):
            progress(done / len(wanted), "Gathering the labels")
            page = project.page(entry.id)
            assert page is not None
            lines = {_key(line): line for line in page.lines if line.id in wanted[entry.id]}
            try:
                if new := lines.keys() - self._strips.keys():
                    sheet = sheet_of(load_grey(project.source(entry)), page)
                    self._strips |= {key: Strip.along(lines[key], sheet) for key in new}
            except FileError as error:
                failures.append(error)
                continue
            used |= lines.keys()
            taught |= {_fact(glyph) for glyph in page.glyphs() if glyph.teaches}
            lessons += [
                Lesson.of(line, self._strips[key], page.name) for key, line in lines.items()
            ]
        self._strips = {key: self._strips[key] for key in used}
        self.failures, self.taught = failures, frozenset(taught)
        return lessons


def _key(line: Line) -> tuple[object, ...]:
    return line.id, line.path, line.pitch


def _fact(glyph: Glyph) -> tuple[int, str, Point]:
    return glyph.id, glyph.label, glyph.anchor


def caught_up(model: Model, page: Page, taught: Taught, reader: PageReader) -> Model:
    """The model with a quick lesson in the page's labels that it has not learned yet. The cost
    does not depend on how many it has."""
    lessons: list[Lesson] = []
    for line in page.lines:
        new = {g.id for g in line.glyphs if g.teaches and _fact(g) not in taught}
        if new and len(lessons) < MOST_QUICK_LINES:
            lesson = Lesson.of(line, reader.image(line).strip, page.name)
            lessons.append(replace(lesson, known=np.isin(lesson.ids, list(new))))
    return adapt(model, lessons, QUICK)


def learn(
    lessons: Sequence[Lesson], base: Model | None, choices: Choices, progress: Progress = silent
) -> Model | None:
    """The model for these labels, or None while they are too few to start from nothing."""
    if base is not None:
        return adapt(base, lessons, progress=progress)
    if obstacle(lessons):
        return None
    # Smaller than a model trained once and for all, so that it keeps up with the scholar.
    letters = min(20_000, 100 * sum(int(lesson.known.sum()) for lesson in lessons))
    settings = replace(
        Settings.suiting(lessons),
        letters=letters,
        landmarks=min(2000, letters // 2),
        **choices.training,
    )
    model = train(lessons, choices.alphabet, settings, progress)
    return replace(model, language=shipped_language(choices.alphabet))
