"""Fitting a model to a project's labels. The project does not store that model."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from uncial.document.page import Glyph, Line, Page, Point
from uncial.errors import FileError
from uncial.imaging.loader import load_for_reading
from uncial.layout.page import sheet_of
from uncial.layout.sheet import Sheet
from uncial.layout.strips import Strip
from uncial.learning.adapt import QUICK, adapt
from uncial.learning.corpus import language_of, shipped_language
from uncial.learning.labelled_lines import LabelledLine
from uncial.learning.letter_set import topped_up, with_method
from uncial.learning.mark_lessons import with_mark_lessons
from uncial.learning.training import Settings, train, why_untrainable
from uncial.progress import Progress, silent, tick
from uncial.project.images import ImageLink
from uncial.project.learned import learning_of
from uncial.project.self_taught import with_self_taught
from uncial.project.settings import Choices, base_key, base_model, given_model
from uncial.project.store import Entry, Project
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.language import LanguageModel
from uncial.reading.model import Model
from uncial.reading.reader import PageReader

# About 20,000 letters, far past where more of one hand stops helping.
MOST_LINES = 1500
MOST_QUICK_LINES = 8
# What is learned first, so that a large project need not wait for all its labels.
LATEST_LINES = 30
STAND_IN_PAGES = 2
METHOD_EFFORT = 0.4

# The labels that a model has learned: the id, label and place of each glyph.
Taught = frozenset[tuple[int, str, Point]]


class PageLabels(NamedTuple):
    """A page's `revision`, the ids of its `lines` that were gathered, and all its `labels`."""

    revision: int | None
    lines: Sequence[int]
    labels: Taught


@dataclass(frozen=True)
class TrainingBase:
    """What the labels build on: a base model, context from the scholar's own text, and the base's
    surest readings, which stand in for the examples that a chosen method still lacks."""

    base: Model | None
    language: LanguageModel | None = None
    stand_ins: Sequence[LabelledLine] = ()
    # The base with what it has taught itself. The scholar's labels are learned on top of that.
    self_taught: Model | None = None
    # The checked glyphs that the base itself has learned, and that can therefore never be held out.
    met: frozenset[int] = frozenset()

    @property
    def start(self) -> Model | None:
        """The model that the labels are added to."""
        return self.self_taught or self.base


class LineGatherer:
    """Gathers a project's labelled lines. Their strips are kept, and an image is opened only for a
    new line of a page whose ink is not `at_hand`."""

    def __init__(self) -> None:
        self._strips: dict[tuple[object, ...], Strip] = {}
        self._readers: dict[int, tuple[Page, PageReader]] = {}
        # The ink of one page, with the image and the framing that it was made from.
        self.at_hand: tuple[ImageLink, Page, Sheet] | None = None
        self.failures: list[FileError] = []
        # What was last gathered, by page id.
        self.gathered: dict[int, PageLabels] = {}

    @property
    def taught(self) -> Taught:
        return frozenset(label for page in self.gathered.values() for label in page.labels)

    def gather(
        self, project: Project, progress: Progress = silent, latest_only: bool = False
    ) -> list[LabelledLine]:
        """The MOST_LINES that were labelled last, or with `latest_only` the LATEST_LINES on
        the one page that has most of them. An image that fails is listed in `failures`."""
        wanted = defaultdict[int, set[int]](set)
        for page_id, line_id in project.taught_lines(LATEST_LINES if latest_only else MOST_LINES):
            wanted[page_id].add(line_id)
        if latest_only:
            for page_id in sorted(wanted, key=lambda x: -len(wanted[x]))[1:]:
                del wanted[page_id]
        labelled_lines, failures, gathered, revisions = [], [], {}, project.revisions()
        used: set[tuple[object, ...]] = set()
        for done, entry in enumerate(e for e in project.entries() if e.id in wanted):
            progress(done / len(wanted), "Gathering the labels")
            page = project.page(entry.id)
            assert page is not None
            tick()
            lines = {_key(x, page): x for x in page.lines if x.id in wanted[entry.id]}
            try:
                if new := lines.keys() - self._strips.keys():
                    sheet = self._sheet(project, entry, page)
                    self._strips |= {key: Strip.along(lines[key], sheet) for key in new}
            except FileError as error:
                failures.append(error)
                continue
            used |= lines.keys()
            own = sorted(wanted[entry.id])
            gathered[entry.id] = PageLabels(revisions.get(entry.id), own, labels_on(page))
            labelled_lines += [
                LabelledLine.of(line, self._strips[key], page.name) for key, line in lines.items()
            ]
        self._strips = {key: self._strips[key] for key in used}
        self.failures, self.gathered = failures, gathered
        return labelled_lines

    def training_base(self, project: Project, base: Model | None, choices: Choices) -> TrainingBase:
        """What the project's labels build on, given its `base` model."""
        language = _corpus_language(project, choices) if choices.corpus else None
        stand_ins: list[LabelledLine] = []
        if base and choices.method:
            for entry in [x for x in project.entries() if x.letters][:STAND_IN_PAGES]:
                with suppress(FileError):
                    stand_ins += self._sure_readings(project, entry, base)
        learning = learning_of(project, base_key(project, choices))
        met = frozenset(learning.met if learning else ())
        return TrainingBase(
            base, language, stand_ins, base and with_self_taught(project, base), met
        )

    def _sheet(self, project: Project, entry: Entry, page: Page) -> Sheet:
        at_hand = self.at_hand
        if at_hand and at_hand[:2] == (entry.image, page.framing):
            return at_hand[2]
        return sheet_of(load_for_reading(project.source(entry)), page)

    def _sure_readings(self, project: Project, entry: Entry, base: Model) -> Iterator[LabelledLine]:
        page = project.page(entry.id)
        if page is None:
            return
        if entry.id not in self._readers or self._readers[entry.id][0] != page.framing:
            self._readers[entry.id] = page.framing, PageReader(self._sheet(project, entry, page))
        reader = self._readers[entry.id][1]
        for line in reader.read(page, base, DEFAULT_CONTEXT).main_lines:
            sure = [g.id for g in line.glyphs if not (g.is_fixed or g.is_doubtful)]
            labelled = LabelledLine.of(line, reader.image(line).strip, page.name)
            yield replace(labelled, known=np.isin(labelled.ids, sure))


def _key(line: Line, page: Page) -> tuple[object, ...]:
    return line.id, line.path, line.pitch, page.orientation


def labels_on(page: Page) -> Taught:
    """The labels of a page that a model would learn from."""
    return frozenset(_fact(glyph) for glyph in page.glyphs() if glyph.teaches)


def _fact(glyph: Glyph) -> tuple[int, str, Point]:
    return glyph.id, glyph.label, glyph.anchor


def with_recent_labels(model: Model, page: Page, taught: Taught, reader: PageReader) -> Model:
    """The model quickly adapted to those of the page's labels that it has not learned. The cost
    does not depend on how many it has."""
    news = [[g for g in x.glyphs if g.teaches and _fact(g) not in taught] for x in page.lines]
    due = [at for at, new in enumerate(news) if new]
    # A mended letter has more to teach than one that was only confirmed.
    due.sort(key=lambda at: all(glyph.label == glyph.shape_label for glyph in news[at]))
    labelled_lines = []
    for at in sorted(due[:MOST_QUICK_LINES]):
        labelled = LabelledLine.of(page.lines[at], reader.image(page.lines[at]).strip, page.name)
        known = np.isin(labelled.ids, [glyph.id for glyph in news[at]])
        labelled_lines.append(replace(labelled, known=known))
    return adapt(model, labelled_lines, QUICK)


def learn(
    labelled_lines: Sequence[LabelledLine],
    training_base: TrainingBase,
    choices: Choices,
    progress: Progress = silent,
) -> Model | None:
    """Fit the model that reads a project.

    Args:
        labelled_lines: The scholar's labels, from `LineGatherer.gather`.
        training_base: What they are added to, from `LineGatherer.training_base`.
        choices: The project's alphabet, training settings and method.
        progress: Is told the share that is done.

    Returns:
        None while there is no base model and the labels are too few to train one.
    """
    model = _letter_model(labelled_lines, training_base.start, choices, progress)
    method = choices.method
    if model is None:
        return None
    model = with_mark_lessons(model, labelled_lines)
    if training_base.language:
        model = replace(model, language=training_base.language)
    if method is None:
        return replace(model, letter_classifier=None)
    if model.letter_classifier and model.letter_classifier.method == method and not labelled_lines:
        return model
    return with_method(
        model, topped_up(labelled_lines, training_base.stand_ins), method, progress, METHOD_EFFORT
    )


def project_model(project: Project, choices: Choices, progress: Progress = silent) -> Model | None:
    """Gather the project's labels and fit its model, as `learn` does."""
    gatherer = LineGatherer()
    training_base = gatherer.training_base(project, base_model(project, choices), choices)
    return learn(gatherer.gather(project), training_base, choices, progress)


def project_language(project: Project, choices: Choices) -> LanguageModel | None:
    """The language model that the project's model would have, without fitting that."""
    if choices.corpus:
        return _corpus_language(project, choices)
    base = given_model(project, choices)
    return base.language if base else shipped_language(choices.alphabet)


def _corpus_language(project: Project, choices: Choices) -> LanguageModel:
    text = project.resource("corpus").decode()
    return language_of(text, choices.alphabet, Path(choices.corpus))


def _letter_model(
    labelled_lines: Sequence[LabelledLine], base: Model | None, choices: Choices, progress: Progress
) -> Model | None:
    """Adapt the base to the labels, or with no base train a model from them alone."""
    if base is not None:
        return adapt(base, labelled_lines, progress=progress)
    if why_untrainable(labelled_lines):
        return None
    # Smaller than a model trained once and for all, so that it keeps up with the scholar.
    letters = min(20_000, 100 * sum(int(labelled.known.sum()) for labelled in labelled_lines))
    settings = replace(
        Settings.suiting(labelled_lines),
        letters=letters,
        landmarks=min(2000, letters // 2),
        **choices.training,
    )
    model = train(labelled_lines, choices.alphabet, settings, progress)
    return replace(model, language=shipped_language(choices.alphabet))
