"""The Page menu's commands for holding the image another way, and for finding its lines."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMessageBox

from uncial.document.page import Box, Orientation
from uncial_app.gui.command import Command
from uncial_app.gui.widgets.page.gestures import Reshape, Tool
from uncial_app.gui.workbench import Workbench


def by_hand_commands(bench: Workbench) -> list[Command]:
    session, by_hand = bench.session, bench.state.by_hand

    def is_possible() -> bool:
        return by_hand.is_possible and bench.views.currentWidget() is bench.transcribe

    def can_draw() -> bool:
        """Not on a page that is about to be held another way."""
        return is_possible() and all(request.column for request in by_hand.pending)

    def held() -> Orientation:
        return by_hand.framing.orientation if by_hand.framing else Orientation()

    def may_lose(title: str, work: str) -> bool:
        buttons = QMessageBox.StandardButton
        text = (
            f"The lines will be found afresh, and {work} will be"
            f" removed. Undo restores the page as it is now.\n\n{title} all the same?"
        )
        return QMessageBox.question(bench, title, text, defaultButton=buttons.No) == buttons.Yes

    def hold(title: str, change: Callable[[Orientation], Orientation]) -> Callable[[], None]:
        return partial(by_hand.hold, title, change, partial(may_lose, title))

    def drag_box(hint: str, done: Callable[[Box], None]) -> None:
        def finish(box: Box) -> None:
            session.attempt(partial(done, box))

        bench.canvas.fit()
        bench.canvas.use(Tool(hint, lambda start: Reshape.new(start, finish)))

    return [
        Command(
            "draw-column",
            "Page",
            "Draw a column",
            "Ctrl+Shift+K",
            partial(drag_box, "Drag a box round one column of writing.", by_hand.draw_column),
            can_draw,
        ),
        Command("find-lines", "Page", "Find the lines again", "", by_hand.find_lines, is_possible),
        Command(
            "read-anyway",
            "Page",
            "Read anyway",
            "",
            by_hand.toggle_reading_anyway,
            lambda: by_hand.is_possible,
            lambda: session.page and session.page.is_read_anyway,
        ),
        Command(
            "turn-right",
            "Page",
            "Turn clockwise",
            "Ctrl+T",
            hold("Turn the page", lambda held: held.turned(-1)),
            is_possible,
            starts_group=True,
        ),
        Command(
            "turn-left",
            "Page",
            "Turn anticlockwise",
            "Ctrl+Shift+T",
            hold("Turn the page", lambda held: held.turned(1)),
            is_possible,
        ),
        Command(
            "mirror",
            "Page",
            "Mirror",
            "Ctrl+Shift+M",
            hold("Mirror the page", Orientation.mirrored),
            is_possible,
            lambda: held().is_mirrored,
        ),
        Command(
            "invert",
            "Page",
            "Invert light and dark",
            "Ctrl+Shift+N",
            hold("Invert the page", Orientation.inverted),
            is_possible,
            lambda: held().is_negative,
        ),
        Command(
            "crop",
            "Page",
            "Crop",
            "Ctrl+Shift+X",
            partial(drag_box, "Drag a box round the part to be read.", by_hand.crop),
            can_draw,
        ),
        Command(
            "uncrop",
            "Page",
            "Remove the crop",
            "",
            partial(by_hand.crop, None),
            lambda: is_possible() and by_hand.framing and by_hand.framing.crop,
        ),
    ]
