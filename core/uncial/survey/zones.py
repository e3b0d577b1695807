"""What a survey finds on a page."""

from dataclasses import dataclass
from enum import StrEnum

from uncial.document.page import Box


class ZoneKind(StrEnum):
    """Typewriting counts as print. Only a user says that a zone is NOTHING."""

    HANDWRITING = "handwriting"
    PRINT = "print"
    PICTURE = "picture"
    NOTHING = "nothing"


@dataclass(frozen=True, slots=True)
class Zone:
    """A line of writing, or a picture, in pixels of the image as its file shows it. One that
    `is_marked` has its kind from the user."""

    box: Box
    kind: ZoneKind
    confidence: float = 1.0
    script: str = ""
    script_confidence: float = 0.0
    is_marked: bool = False
