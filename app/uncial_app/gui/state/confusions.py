"""The confusion matrices that the window can show, each with the words that say whose it is."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple

from uncial.document.account import counted
from uncial.learning.cross_validation import (
    FEWEST_FOR_A_FIGURE,
    NOT_READ,
    Pair,
    accuracy,
    confusion,
)
from uncial.learning.manuscript import own_confusion
from uncial.progress import Progress
from uncial.project.confusions import ConfusionCounter, labelled_letters
from uncial.project.store import Project
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.project_state import ProjectState

COUNTING = "Counting your letters…"
NONE_YET = "Check a letter on the page, and your own matrix begins here."
UNTIL_YOURS = "Yours begin with your first label."


class Matrix(NamedTuple):
    """How often each (label, label read) came up, and a sentence or two that say of what."""

    counts: Mapping[Pair, int]
    caption: str


class Move(NamedTuple):
    """A cell of the scholar's matrix, and by how much its count changed."""

    pair: Pair
    change: int


def pair_in_words(pair: Pair) -> str:
    label, read = pair
    if read == NOT_READ:
        return f"{label} with no reading by shape"
    return f"{label} read rightly" if label == read else f"{label} read as {read}"


def _interest(pair: Pair) -> int:
    """1 for a mistake, 0 for a right reading, and -1 for none."""
    return -1 if pair[1] == NOT_READ else int(pair[0] != pair[1])


def commonest_in_words(counts: Mapping[Pair, int], most: int) -> str:
    """A sentence with the `most` commonest mistakes."""
    wrong = Counter({pair: n for pair, n in counts.items() if _interest(pair) > 0})
    parts = [f"{label} as {read} ({n:,})" for (label, read), n in wrong.most_common(most)]
    return f"Most misread: {', '.join(parts)}" if parts else "No letter was misread."


class Confusions:
    """Counts the labelled letters of the whole project in the background, after every edit.
    `latest` is the cell that the last edit moved."""

    def __init__(self, state: ProjectState) -> None:
        self._session, self._learner = state.session, state.learner
        self._counter = ConfusionCounter()
        self._by_page: dict[int, Counter[Pair]] | None = None
        self._labelled: list[tuple[int, int]] = []
        self.counts = Counter[Pair]()
        # Checked letters that test no reading: a corrector's, and those with no ink to be seen.
        self._left_out = 0
        self.latest: Move | None = None
        self.changed: Event[[]] = Event()
        state.session.edited.connect(self._count)
        state.session.entries_changed.connect(self._count_if_labels_came)
        state.learner.fitted.connect(lambda: None if self.counts else self.changed.emit())
        self._count()

    @property
    def usual(self) -> Matrix:
        """The scholar's own from their first label, and until then the base model's."""
        if self.counts or self._by_page is None or not (base := self.of_base).counts:
            return self.own
        return base._replace(caption=f"{base.caption} {UNTIL_YOURS}")

    @property
    def own(self) -> Matrix:
        """Each labelled letter against the reading that it had when it was labelled."""
        total = self.counts.total()
        if not total:
            return Matrix({}, COUNTING if self._by_page is None else NONE_YET)
        has_text = any(entry.checked > entry.confirmed for entry in self._session.entries)
        noun = "checked or transcribed letter" if has_text else "checked letter"
        right = sum(n for pair, n in self.counts.items() if pair[0] == pair[1])
        unread = sum(n for pair, n in self.counts.items() if pair[1] == NOT_READ)
        text, read = f"Your {counted(total, noun)}", total - unread
        if (pages := sum(map(bool, (self._by_page or {}).values()))) > 1:
            text += f" on {pages:,} pages"
        if read:
            share = f" ({right / read:.1%})" if read >= FEWEST_FOR_A_FIGURE else ""
            part = f"{right:,} of {read:,}" if unread else f"{right:,}"
            text += f": {part} right by shape alone{share}"
        if unread:
            text += f". “None”: {unread:,} with no reading by shape"
        if self._left_out:
            text += f". Left out: {self._left_out:,} in corrections or not visible"
        return Matrix(self.counts, f"{text}.")

    @property
    def held_out(self) -> Matrix:
        """The labelled letters, as read by models that learned the others."""
        learner = self._learner
        counts, total = confusion(learner.verdicts), len(learner.verdicts)
        if not total:
            if self._session.work.is_busy(jobs.LEARN, jobs.JUDGE) and self.counts:
                return Matrix({}, "Testing the model on letters that it has not learned…")
            return Matrix({}, "No letter has been held out yet. Check some letters on the page.")
        share = f"{accuracy(counts):.1%} right"
        text = f"{counted(total, 'letter')} of yours, each read anew by a model that learned only"
        text += f" the others: {share if total >= FEWEST_FOR_A_FIGURE else 'too few for a figure'}."
        text += " Only letters that the model learns from take part."
        text += " The matrix beside the page counts instead the readings that you checked."
        if learner.has_met_the_pages:
            text += " The model has met this page before."
        return Matrix(counts, text)

    @property
    def of_base(self) -> Matrix:
        """The matrix that came with the model that the labels build on."""
        base = self._learner.fit.base if self._learner.fit else None
        if base and (counts := own_confusion(base)):
            text = "The learned model's own labels, mostly its guesses: no measure of its accuracy."
            return Matrix(counts, text)
        if not (base and base.held_out):
            return Matrix({}, "This model came with no matrix.")
        is_starter = self._session.choices.base.startswith("starter")
        text = f"The {'starter' if is_starter else 'loaded model'}'s own held-out results:"
        right, total = accuracy(base.held_out), sum(base.held_out.values())
        return Matrix(base.held_out, f"{text} {right:.1%} of {total:,} letters right by shape.")

    def visit(self, pair: Pair) -> None:
        """Select the next letter of that cell, on the open page or on the next that has one."""
        session = self._session
        if not self.counts:
            session.said.emit("These letters are not from your pages, so they cannot be shown")
            return
        pages = sorted(i for i, counts in (self._by_page or {}).items() if counts[pair])
        ids = self._open_letters(pair)
        ids = ids[next((ids.index(x) + 1 for x in session.selection if x in ids), 0) :]
        if pages and not ids:
            here = session.entry.id if session.entry else 0
            session.turn_to(next((i for i in pages if i > here), pages[0]))
            ids = self._open_letters(pair)
        session.select(ids[:1] or session.selection)
        session.said.emit(f"{pair_in_words(pair)}: {counted(self.counts[pair], 'letter')}")

    def find(self, pair: Pair, done: Callable[[set[int]], None]) -> None:
        """Give `done` the ids of all the letters of that cell, found in the background."""
        path = self._session.path
        page_ids = [i for i, counts in (self._by_page or {}).items() if counts[pair]]

        def find(progress: Progress) -> set[int]:
            with Project(path) as project:
                pages = filter(None, map(project.page, page_ids))
                return {x.id for page in pages for own, x in labelled_letters(page) if own == pair}

        self._session.work.submit(jobs.CELL_LETTERS, find, done)

    def _open_letters(self, pair: Pair) -> list[int]:
        page = self._session.page
        return [x.id for own, x in labelled_letters(page) if own == pair] if page else []

    def _labelled_pages(self) -> list[tuple[int, int]]:
        return [(entry.id, entry.checked) for entry in self._session.entries if entry.checked]

    def _count_if_labels_came(self) -> None:
        """An imported page brings labels without an edit."""
        if self._labelled_pages() != self._labelled:
            self._count()

    def _count(self) -> None:
        session, path = self._session, self._session.path
        self._labelled = self._labelled_pages()
        at_hand = {session.entry.id: session.page} if session.entry and session.page else {}

        def count(progress: Progress) -> tuple[dict[int, Counter[Pair]], Counter[Pair]]:
            with Project(path) as project:
                by_page, total = self._counter.count(project, at_hand), Counter[Pair]()
            for counts in by_page.values():
                total.update(counts)
            return by_page, total

        session.work.submit(jobs.COUNT_CONFUSIONS, count, lambda result: self._counted(*result))

    def _counted(self, by_page: dict[int, Counter[Pair]], counts: Counter[Pair]) -> None:
        is_first, self._by_page = self._by_page is None, by_page
        confirmed = sum(entry.confirmed for entry in self._session.entries)
        before, self._left_out = self._left_out, max(0, confirmed - counts.total())
        if counts == self.counts and self._left_out == before and not is_first:
            return
        moves = [Move(x, counts[x] - self.counts[x]) for x in sorted({*counts, *self.counts})]
        moves = [move for move in moves if move.change and not is_first]
        # Of a whole line, the mistake is what is worth pointing out.
        self.latest = max(moves, key=lambda x: (x.change > 0, _interest(x.pair)), default=None)
        self.counts = counts
        self.changed.emit()
