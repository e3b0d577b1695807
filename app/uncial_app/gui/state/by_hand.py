"""Turning, mirroring, inverting and cropping a page, and drawing a column: its lines are found and
read in the background, and then saved as one step of the history."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from uncial.document.account import counted
from uncial.document.geometry import reoriented
from uncial.document.page import Box, Orientation, Origin, Page, Region, RegionKind
from uncial.document.page_progress import progress_of
from uncial.errors import UncialError
from uncial.layout.page import sheet_of
from uncial.progress import Progress
from uncial.project.edits import on_page
from uncial.project.found_lines import checked_letters, with_found_column, with_found_page
from uncial.reading.first_reading import find_column_lines, find_lines_within
from uncial.reading.reader import PageReader
from uncial.reading.remarks import Topic, remarks_on
from uncial_app.gui.state import jobs
from uncial_app.gui.state.events import Event
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.reading import PageReading
from uncial_app.gui.state.session import Notice, Session
from uncial_app.gui.state.work import Ticket

# Seconds in which a second key press joins the first, before any work is spent on it.
PAUSE = 0.4


@dataclass(frozen=True)
class FramingRequest:
    """`framing` is the page as it is to be, without lines, and `column` a box that was drawn on it.
    The scholar has agreed to lose so many checked letters."""

    title: str
    page_id: int
    framing: Page
    column: Box | None = None
    agreed_loss: int = 0


def work_in_words(page: Page) -> str:
    """All the scholar's work on the page's letters. The checked ones are the status line's."""
    letters = [glyph for glyph in page.glyphs() if glyph.is_letter]
    checked, corrected = progress_of(page).checked, sum(bool(x.corrections) for x in letters)
    transcribed = sum(x.is_fixed and x.origin is not Origin.CONFIRMED for x in letters)
    others = checked_letters(page) - checked - transcribed
    kinds = {
        counted(checked, "checked letter"): checked,
        counted(transcribed, "transcribed letter"): transcribed,
        f"the accepted corrections of {counted(corrected, 'letter')}": corrected,
        f"your marks or other work at {counted(others, 'more place')}": others,
    }
    parts = [words for words, count in kinds.items() if count]
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


class ByHand:
    def __init__(self, session: Session, learner: Learner, reading: PageReading) -> None:
        self._session, self._learner, self._reading = session, learner, reading
        self._requests: dict[Ticket, FramingRequest] = {}
        self.begun: Event[[]] = Event()
        self.changed: Event[[]] = Event()
        session.work.changed.connect(self._forget_ended)

    @property
    def is_possible(self) -> bool:
        page = self._session.page
        is_ready = self._reading.grey is not None and self._learner.fit is not None
        return is_ready and page is not None and not page.is_text_only

    @property
    def pending(self) -> list[FramingRequest]:
        """The open page's requests that are not yet done."""
        return [self._requests[ticket] for ticket in self._own_tickets()]

    @property
    def framing(self) -> Page | None:
        """The open page, without lines, as it will be once what is pending is done."""
        page = self._session.page
        return next((x.framing for x in self.pending if not x.column), page and page.framing)

    def hold(
        self,
        title: str,
        change: Callable[[Orientation], Orientation],
        may_lose: Callable[[str], bool] = lambda _: False,
    ) -> None:
        """Turn, mirror or invert the open page, and find its lines again.

        Args:
            title: What Undo calls the step.
            change: Makes the new orientation from the present or pending one.
            may_lose: Is asked whether this work, in words, may be given up.
        """
        page, framing = self._session.page, self.framing
        if page is None or framing is None:
            return
        framing, loss = reoriented(framing, change(framing.orientation)), self._agreed_loss()
        if framing.orientation[:2] != page.orientation[:2] and checked_letters(page) > loss:
            loss = checked_letters(page)
            if not may_lose(work_in_words(page)):
                return
        if (framing.orientation, framing.crop) == (page.orientation, page.crop):
            self.cancel()
        else:
            self._find_page(title, framing, loss, PAUSE)

    def crop(self, box: Box | None) -> None:
        if framing := self.framing:
            title = "Crop the page" if box else "Remove the crop"
            cropped = replace(framing, crop=box and on_page(box, framing))
            self._find_page(title, cropped, self._agreed_loss())

    def find_lines(self) -> None:
        if framing := self.framing:
            self._find_page("Find the lines again", framing, self._agreed_loss())

    def toggle_reading_anyway(self) -> None:
        """Show or withhold unlikely letters. If no lines were kept, they are looked for again."""
        if page := self._session.page:
            wanted = not page.is_read_anyway
            title = "Read anyway" if wanted else "Withhold unlikely letters"
            if self._session.edit(title, lambda x: replace(x, is_read_anyway=wanted)) and wanted:
                if page.main_lines:
                    text = "Unsure letters have a dot. If the script is another, all are wrong."
                    self._session.noticed.emit(
                        Notice(f"{page.name} is read anyway. {text}", "undo")
                    )
                else:
                    self.find_lines()

    def draw_column(self, box: Box) -> None:
        if (entry := self._session.entry) and (framing := self.framing):
            self._start(FramingRequest("Draw a column", entry.id, framing, on_page(box, framing)))

    def cancel(self) -> bool:
        """Stop what is pending on the open page, and return whether there was anything."""
        self._session.work.stop(*(tickets := self._own_tickets()))
        return bool(tickets)

    def _own_tickets(self) -> list[Ticket]:
        entry, requests = self._session.entry, self._requests.items()
        return [x for x, own in requests if entry and own.page_id == entry.id and not x.is_over]

    def _agreed_loss(self) -> int:
        return max((request.agreed_loss for request in self.pending), default=0)

    def _forget_ended(self) -> None:
        if any(ticket.is_over for ticket in self._requests):
            self._requests = {x: own for x, own in self._requests.items() if not x.is_over}
            self.changed.emit()

    def _find_page(self, title: str, framing: Page, loss: int, delay: float = 0.0) -> None:
        if entry := self._session.entry:
            self.cancel()
            self._start(FramingRequest(title, entry.id, framing, None, loss), delay)

    def _start(self, request: FramingRequest, delay: float = 0.0) -> None:
        session, grey, framing = self._session, self._reading.grey, request.framing
        model, choices = self._reading.model or self._learner.model, session.choices
        if grey is None:
            raise UncialError("The page's image is not open yet.")
        alphabet, anyway = choices.alphabet, bool(session.page and session.page.is_read_anyway)

        def find(progress: Progress) -> Page:
            progress(0, "Finding the lines")
            if request.column:
                lines = find_column_lines(grey, framing, request.column, alphabet)
                pitch = lines[0].pitch if lines else framing.pitch
                page = replace(framing, regions=(Region(RegionKind.COLUMN, lines),), pitch=pitch)
            else:
                held, crop = framing.orientation, framing.crop
                page = find_lines_within(grey, framing.name, alphabet, held, crop)
            if not page.lines:
                return page
            page = replace(page, is_read_anyway=anyway)
            return PageReader(sheet_of(grey, page)).read(page, model, choices.context, progress)

        session.select(())
        ticket = session.work.submit(
            jobs.FIND_LINES, find, partial(self._save, request), delay=delay
        )
        self._requests[ticket] = request
        self.begun.emit()
        self.changed.emit()

    def _save(self, request: FramingRequest, found: Page) -> None:
        """Put the found lines on the page, which may have been corrected or left meanwhile."""
        session, leftwards = self._session, self._session.choices.alphabet.right_to_left
        old = session.project.page(request.page_id)
        if old is None:
            return
        if not request.column:
            page = with_found_page(old, found, leftwards)
        elif old.orientation != found.orientation:
            raise UncialError(f"{old.name} was turned meanwhile, so draw the column again.")
        elif found.lines:
            page = with_found_column(old, request.column, found.lines, leftwards)
        else:
            text = "No lines were found in that box. Draw it round more writing, or draw each line."
            session.noticed.emit(Notice(text, "draw-line"))
            return
        kept = checked_letters(page)
        lost = checked_letters(old) - kept
        if lost > request.agreed_loss:
            raise UncialError(f"{old.name} was corrected meanwhile, so it is left as it was.")
        if not session.edit_pages(request.title, lambda: {request.page_id: page}):
            return
        news = f"Found {counted(len(found.main_lines), 'line')}"
        session.said.emit(f"{news}; kept {work_in_words(page)}" if kept else news)
        told = Topic.MIRRORED, Topic.NEGATIVE
        warnings = [x.text for x in remarks_on(page) if x.topic not in told]
        if lost:
            work = counted(lost, "checked letter") if kept else work_in_words(old)
            text = f"{work} could not be kept; Undo restores the page"
            session.noticed.emit(Notice(f"{page.name}: {text}.", "undo"))
        elif warnings and not request.column:
            session.noticed.emit(Notice(f"{page.name}: {warnings[0]}.", "undo"))
