"""The next thing to do on each page, and in the whole manuscript."""

from collections.abc import Callable, Sequence
from enum import IntEnum, auto
from typing import NamedTuple

from uncial.document.account import counted
from uncial.reading.remarks import Topic
from uncial_app.gui.views.pages.state import PageState

# With more errors than this to the letter, learning the hand is worth its minutes.
WORTH_LEARNING = 0.01
FEWEST_TO_LEARN_FROM = 3
TRANSCRIBE, PROOFREAD, CORRECTIONS = "view-transcribe", "view-proofread", "view-corrections"
# Not commands of the window's: the view does these itself.
READ_UNREAD, READ_OUTDATED = "read-unread", "read-outdated"
MEANWHILE = "You can go on working meanwhile."


class Stage(IntEnum):
    """What a page is waiting for, in the order of the work."""

    IMAGE = auto()
    READING = auto()
    REREADING = auto()
    MENDING = auto()
    PROOFREADING = auto()
    CORRECTIONS = auto()
    NOTHING = auto()


class NextStep(NamedTuple):
    """It is taken by turning to the `page`, if there is one, and running the `command`."""

    title: str
    command: str
    page: int | None = None
    reason: str = ""


_MENDING = {
    Topic.NO_LINES: "Draw the lines",
    Topic.TOO_SMALL: "Find a larger image",
    Topic.PALIMPSEST: "Separate the inks",
    Topic.OTHER_SCRIPT: "Teach this script",
}


def step_on(page: PageState) -> tuple[Stage, NextStep]:
    entry, progress = page.entry, page.progress
    topics = page.counts.topics if page.counts else ()
    is_checked = 0 < progress.letters == progress.checked

    def step(stage: Stage, title: str, command: str) -> tuple[Stage, NextStep]:
        return stage, NextStep(title, command, entry.id)

    if page.is_image_missing or entry.image.is_awaited:
        return step(Stage.IMAGE, "Find the image", "find-images")
    if page.failure:
        return step(Stage.MENDING, "See what is wrong", TRANSCRIBE)
    if not entry.is_read:
        return step(Stage.READING, "Read the page", TRANSCRIBE)
    if page.is_outdated:
        return step(Stage.REREADING, "Read the page again", TRANSCRIBE)
    if not is_checked and (topic := next((x for x in topics if x in _MENDING), None)):
        return step(Stage.MENDING, _MENDING[topic], TRANSCRIBE)
    if not progress.letters:
        return step(Stage.MENDING, "Look at the page", TRANSCRIBE)
    if progress.doubts:
        return step(Stage.PROOFREADING, f"Check {counted(progress.doubts, 'doubt')}", PROOFREAD)
    if not is_checked:
        title = "Proofread the rest" if progress.checked else "Proofread"
        return step(Stage.PROOFREADING, title, PROOFREAD)
    if page.counts and page.counts.undecided:
        return step(Stage.CORRECTIONS, "Decide corrections", CORRECTIONS)
    return step(Stage.NOTHING, "Export the page", "export")


def step_in(
    pages: Sequence[PageState],
    name_of: Callable[[PageState], str],
    *,
    has_model: bool,
    can_learn: bool,
    has_sought_corrections: bool,
) -> NextStep:
    """The next step for the whole manuscript.

    Args:
        pages: All of the project's.
        name_of: What a page is called on screen.
        has_model: Whether there is one to read with.
        can_learn: Whether the model could learn the manuscript, and has not done so yet.
        has_sought_corrections: Whether the scholar has looked for later hands' work since
            opening the project.
    """
    waiting: dict[Stage, list[PageState]] = {stage: [] for stage in Stage}
    for page in pages:
        waiting[step_on(page)[0]].append(page)
    missing = [x for x in pages if x.is_image_missing]
    if not pages:
        return NextStep("Add images", "open", reason="The project has no pages yet.")
    if (unread := waiting[Stage.READING]) and not has_model:
        reason = "There is no model yet to read the pages with."
        return NextStep("Label some letters", TRANSCRIBE, reason=reason)
    if outdated := waiting[Stage.REREADING]:
        title = f"Read {counted(len(outdated), 'page')} again"
        return NextStep(
            title, READ_OUTDATED, reason="The model has changed since the last reading."
        )
    if unread:
        title = f"Read {counted(len(unread), 'unread page')}"
        return NextStep(title, READ_UNREAD, reason=MEANWHILE)
    if missing:
        title = f"Find {counted(len(missing), 'missing image')}"
        return NextStep(title, "find-images", reason="Choose the folder that has the images now.")
    unchecked = waiting[Stage.PROOFREADING]
    if can_learn and _is_worth_learning(unchecked):
        reason = "A model that has learned this hand leaves you less to correct."
        return NextStep("Learn the manuscript", "learn-manuscript", reason=reason)
    if unchecked:
        page, reason = _most_left(unchecked)
        return NextStep(f"Proofread {name_of(page)}", PROOFREAD, page.entry.id, reason)
    if undecided := sum(x.counts.undecided for x in pages if x.counts):
        reason = "They are not in the text until you accept them."
        return NextStep(f"Decide {counted(undecided, 'correction')}", CORRECTIONS, reason=reason)
    # A blank leaf has no lines either, and must not stand in the way of the export.
    for page in (x for x in waiting[Stage.MENDING] if x.progress.letters):
        return step_on(page)[1]._replace(reason=f"{name_of(page)} is not yet checked.")
    if awaited := waiting[Stage.IMAGE]:
        title = f"Find {counted(len(awaited), 'image')}"
        return NextStep(title, "find-images", reason="A page is checked against its image.")
    if not any(x.progress.letters for x in pages):
        return step_on(pages[0])[1]._replace(reason="No letters have been found.")
    if not (has_sought_corrections or any(x.counts.decided for x in pages if x.counts)):
        reason = "The first hand is checked. Later hands may have changed it."
        return NextStep("Look for corrections", CORRECTIONS, reason=reason)
    if any(page.is_being_counted for page in pages):
        return NextStep("Export all pages", "export-all", reason="Doubts are still being counted.")
    return NextStep("Export all pages", "export-all", reason="All that was read has been checked.")


def _is_worth_learning(pages: Sequence[PageState]) -> bool:
    known = [x.progress for x in pages if x.progress.errors is not None]
    errors, letters = sum(x.errors or 0 for x in known), sum(x.letters for x in known)
    return len(known) >= FEWEST_TO_LEARN_FROM and errors > WORTH_LEARNING * letters


def _most_left(pages: Sequence[PageState]) -> tuple[PageState, str]:
    worst = max(pages, key=lambda page: page.progress.errors or 0)
    if (worst.progress.errors or 0) > 0.5:
        is_sure = not any(page.is_being_counted for page in pages)
        among = "" if is_sure else ", of the pages counted so far"
        return worst, f"It has the most errors left{among}."
    most = max(pages, key=lambda page: page.progress.letters - page.progress.checked)
    return most, "It has the most left to check."
