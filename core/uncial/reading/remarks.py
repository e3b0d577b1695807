"""What a scholar should be told about a page that has been read, and what to do next."""

from enum import StrEnum
from typing import NamedTuple

from uncial.document.gaps import is_lost
from uncial.document.page import Page
from uncial.document.unread import expected_error_rate, letters_in

SMALLEST_LEGIBLE_PITCH = 14
# The estimate may be out by a factor of two, and no page with a fifth wrong must go unwarned.
WORRYING_RATE = 0.12
MOSTLY_UNREAD = 0.6
ANYWAY = "have it read anyway"


class Topic(StrEnum):
    MIRRORED = "mirrored"
    NEGATIVE = "negative"
    NO_LINES = "no lines"
    TOO_SMALL = "too small"
    PALIMPSEST = "palimpsest"
    OTHER_SCRIPT = "other script"
    MANY_ERRORS = "many errors"


class Remark(NamedTuple):
    """`text` is a clause, with neither a capital nor a full stop."""

    topic: Topic
    text: str


def remarks_on(page: Page) -> list[Remark]:
    """List what was done to a `page`'s image, and then the warning that matters most, if any."""
    remarks = []
    if page.is_negative:
        remarks.append(Remark(Topic.NEGATIVE, "it is light on dark, and was read inverted"))
    if page.is_mirrored:
        remarks.append(Remark(Topic.MIRRORED, "it is a mirror image, and was read reversed"))
    warning = _warning(page)
    return [*remarks, warning] if warning else remarks


def remark_on(page: Page) -> str | None:
    """Join the `remarks_on` a `page` into one clause; None if there are none."""
    return "; ".join(remark.text for remark in remarks_on(page)) or None


def _warning(page: Page) -> Remark | None:
    if not page.main_lines:
        return Remark(Topic.NO_LINES, "no lines of writing were found")
    if page.pitch < SMALLEST_LEGIBLE_PITCH:
        text = f"the writing is too small to read well, at {page.pitch:.0f} pixels a line"
        return Remark(Topic.TOO_SMALL, f"{text}; look for a larger image")
    rate = expected_error_rate(page)
    if rate < WORRYING_RATE:
        return None
    if page.is_palimpsest:
        text = "it looks like a palimpsest, with one text written over another"
        return Remark(Topic.PALIMPSEST, f"{text}; try an image that shows one ink alone")
    if page.is_read_anyway:
        text = f"it was read as you asked, and about {rate:.0%} of the letters may be wrong"
        return Remark(Topic.MANY_ERRORS, f"{text}, or all of them if the script is another")
    if unread_share(page) > MOSTLY_UNREAD:
        text = "it seems to be in another script, or in a hand that the model cannot read"
        advice = f"teach it from a transcription or a few labels, or {ANYWAY}"
        return Remark(Topic.OTHER_SCRIPT, f"{text}; {advice}")
    text = f"about {rate:.0%} of the letters may be wrong or missing"
    return Remark(Topic.MANY_ERRORS, f"{text}; teach the model this hand by correcting a few lines")


def unread_share(page: Page) -> float:
    """Return the share, 0 to 1, of the surviving letters in a `page`'s columns that are unread."""
    seen = ((g, x) for x in page.main_lines for g in x.letters if not is_lost(g))
    sizes = [(letters_in(g, x), g.is_unread) for g, x in seen]
    return sum(size for size, is_unread in sizes if is_unread) / max(sum(n for n, _ in sizes), 1)
