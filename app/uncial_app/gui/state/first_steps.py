"""The hints that lead a newcomer from an opened leaf to an exported text."""

from collections.abc import Iterable
from typing import NamedTuple

from uncial_app.gui.state.events import Event


class Offer(NamedTuple):
    """A button that runs these commands in turn."""

    title: str
    commands: tuple[str, ...]


class Hint(NamedTuple):
    """`button` is the command whose button is ringed while the hint shows."""

    name: str
    title: str
    text: str
    offer: Offer
    button: str


TO_THE_PHOTO = "view-transcribe", "photo"
BINARY = Hint(
    "binary",
    "See the ink.",
    "Dashed boxes and triangles are doubts; red brackets are unread ink. Binary (F7) shows the"
    " page in black and white, and Photo (F5) brings it back.",
    Offer("Show the binarization", ("view-transcribe", "binary")),
    "binary",
)
MEND = Hint(
    "mend",
    "Mend a letter.",
    "Click a box, or press Tab for the next doubt. Type the right letter, or click it under the"
    " page. If the reading is right, press Return.",
    Offer("Go to a doubtful letter", TO_THE_PHOTO),
    "doubtful",
)
WATCH = Hint(
    "watch",
    "Watch it learn.",
    "Each letter that you check retrains the model, which rings those that it changes. With the"
    " matrix open, check another: click its reading at the right, or press Return.",
    Offer("Show the matrix, and a doubt", TO_THE_PHOTO),
    "doubtful",
)
REBUILD = Hint(
    "rebuild",
    "Take a letter apart.",
    "A few basic shapes of the page, its eigen-images, are enough to rebuild any letter. Compare"
    " two ways of doing that with the ink.",
    Offer("Compare the reconstructions", ("view-model",)),
    "view-model",
)
PROOFREAD = Hint(
    "proofread",
    "Proofread.",
    "In Proofread (Ctrl+2) each line stands over its words. Mend them as in any text, and then"
    " press Accept line, or Return.",
    Offer("Proofread the page", ("view-proofread",)),
    "view-proofread",
)
EXPORT = Hint(
    "export",
    "Take the text away.",
    "Export (Ctrl+E) writes plain text, TEI, Word or PDF. Your work is saved as you go.",
    Offer("Export the page…", ("export",)),
    "export",
)
HINTS = BINARY, MEND, WATCH, REBUILD, PROOFREAD, EXPORT
# What some hints say on the practice leaf.
FOR_PRACTICE = {
    BINARY: f"This leaf is drawn by the program, for practice. {BINARY.text}",
    MEND: "This scribe's omega has a shape that the model has never met. Click one, and type w or"
    " click Ω under the page. Then watch the others.",
}


class FirstSteps:
    """`followed` names the hints that are done with, in whatever order the scholar came to them."""

    def __init__(self, followed: Iterable[str] = ()) -> None:
        self.followed = frozenset(followed)
        self.changed: Event[[]] = Event()

    @property
    def current(self) -> Hint | None:
        return next((hint for hint in HINTS if hint.name not in self.followed), None)

    def follow(self, *hints: Hint) -> None:
        self._keep(self.followed | {hint.name for hint in hints})

    def start_again(self) -> None:
        self._keep(frozenset())

    def _keep(self, followed: frozenset[str]) -> None:
        if followed != self.followed:
            self.followed = followed
            self.changed.emit()
