"""A page's remarks as a notice, with what the scholar can do about each."""

from uncial.document.page import Page
from uncial.reading.remarks import Topic, remarks_on
from uncial_app.gui.state.session import Notice, Session, Step

_PASTE = Step("paste", "Paste a transcription…")
_ANYWAY = Step("read-anyway", "Read anyway")
STEPS = {
    Topic.MIRRORED: (Step("mirror", "Mirror it back"),),
    Topic.NEGATIVE: (Step("invert", "Invert it back"),),
    Topic.NO_LINES: (
        Step("draw-column", "Draw a column"),
        Step("crop", "Crop the page"),
        Step("draw-line", "Draw a line"),
    ),
    Topic.TOO_SMALL: (Step("open", "Add a larger image…"),),
    Topic.PALIMPSEST: (
        Step("binary", "Separate the inks"),
        Step("open", "Add another image…"),
        _PASTE,
        _ANYWAY,
    ),
    Topic.OTHER_SCRIPT: (
        Step("alphabet", "Choose an alphabet…"),
        _PASTE,
        Step("from-labels", "Label letters myself"),
        _ANYWAY,
    ),
    Topic.MANY_ERRORS: (Step("doubtful", "Go through the doubts"), _PASTE),
}
# What was done to the image is said once; a warning, whenever the page is opened.
SAID_ONCE = Topic.MIRRORED, Topic.NEGATIVE


def notice_about(page: Page, is_new: bool) -> Notice | None:
    remarks = [x for x in remarks_on(page) if is_new or x.topic not in SAID_ONCE]
    if not remarks:
        return None
    steps = tuple(step for remark in remarks for step in STEPS.get(remark.topic, ()))
    text = f"{page.citation or page.name}: {'; '.join(remark.text for remark in remarks)}."
    return Notice(text, steps=steps, gives_way=not is_new)


def remind(session: Session) -> None:
    """Of a page that was read earlier, perhaps with the rest of a batch."""
    if session.page and (notice := notice_about(session.page, is_new=False)):
        session.noticed.emit(notice)
