"""Commands for the selected letters."""

from collections.abc import Callable
from functools import partial

from uncial.document.page import Box, Mark
from uncial.reading.confidence import ALTERNATIVES
from uncial_app.gui.command import Command
from uncial_app.gui.dialogs import records
from uncial_app.gui.state.marks import MARKS
from uncial_app.gui.views.letters.view import LettersView
from uncial_app.gui.widgets.page.gestures import box_tool
from uncial_app.gui.workbench import Workbench


def letter_commands(bench: Workbench) -> list[Command]:
    session, do = bench.session, bench.editing

    def has_page() -> bool:
        return bool(session.page) and bench.views.currentWidget() is bench.transcribe

    def has_letter() -> bool:
        return bool(session.selection) and has_page()

    def has_mark(mark: Mark) -> bool:
        return bool((current := session.current) and mark in current[1].marks)

    def annotate() -> None:
        if current := session.current:
            records.NoteDialog(bench, bench.state, current[1]).open()

    def has_box() -> bool:
        return has_letter() and len(session.selection) == 1

    def reshape(is_resizing: bool) -> None:
        if (current := session.current) is None:
            return
        glyph = current[1]

        def place(box: Box) -> None:
            # The letter may have been labelled, or read again, while its box was in hand.
            if found := session.page and session.page.find(glyph.id):
                do.move_box(found[1], box)
            else:
                session.said.emit("That letter is no longer there, so no box was changed")

        bench.canvas.use(box_tool(glyph.box, is_resizing, place))

    def in_either_view(
        on_page: Callable[[], None], in_grid: Callable[[], None]
    ) -> Callable[[], None]:
        return lambda: (
            in_grid() if bench.views.currentWidget() is bench.view(LettersView) else on_page()
        )

    def has_any() -> bool:
        return has_letter() or bench.views.currentWidget() is bench.view(LettersView)

    def sideways(step: int, extend: bool = False) -> None:
        do.step(-step if session.choices.alphabet.right_to_left else step, extend)

    key = partial(Command, on_the_page=True)
    return [
        key(
            "confirm",
            "Letter",
            "Confirm and move on",
            "Return",
            in_either_view(do.confirm, bench.view(LettersView).confirm),
            has_any,
        ),
        key(
            "delete",
            "Letter",
            "Delete: not a letter",
            "Del",
            in_either_view(do.delete, bench.view(LettersView).delete),
            has_any,
        ),
        key(
            "uncheck",
            "Letter",
            "Uncheck: leave to the model",
            "Ctrl+U",
            in_either_view(do.release, bench.view(LettersView).release),
            has_any,
        ),
        *(
            key(
                f"alternative-{n + 1}",
                "Letter/Take an alternative",
                f"Alternative {n + 1}",
                str(n + 1),
                partial(do.pick_alternative, n),
                has_letter,
            )
            for n in range(ALTERNATIVES)
        ),
        *(
            key(
                mark.value,
                "Letter/Mark",
                title,
                keys,
                partial(do.toggle, mark),
                has_letter,
                partial(has_mark, mark),
            )
            for mark, (title, keys) in MARKS.items()
        ),
        key(
            "word-start",
            "Letter/Mark",
            "Starts a word",
            "Space",
            bench.state.words.toggle,
            has_letter,
            bench.state.words.is_at_start,
        ),
        Command("note", "Letter", "Hand, verse and note…", "Ctrl+N", annotate, has_letter),
        Command(
            "draw-box",
            "Letter",
            "Draw a box",
            "Ctrl+B",
            bench.draw_box,
            has_page,
            starts_group=True,
        ),
        Command("move-box", "Letter", "Move the box", "Shift+F8", partial(reshape, False), has_box),
        Command(
            "resize-box", "Letter", "Resize the box", "Shift+F9", partial(reshape, True), has_box
        ),
        Command("split", "Letter", "Split the box", "Ctrl+K", do.split, has_letter),
        Command(
            "merge",
            "Letter",
            "Merge the boxes",
            "Ctrl+J",
            do.merge,
            lambda: len(session.selection) > 1 and has_page(),
        ),
        key(
            "doubtful",
            "Edit",
            "Next most doubtful",
            "Tab",
            do.next_doubtful,
            has_page,
            starts_group=True,
        ),
        key(
            "doubtful-back",
            "Edit",
            "Previous doubtful",
            "Shift+Tab",
            do.previous_doubtful,
            has_page,
        ),
        key("right", "Edit/Go to", "Letter on the right", "Right", partial(sideways, 1), has_page),
        key("left", "Edit/Go to", "Letter on the left", "Left", partial(sideways, -1), has_page),
        key("up", "Edit/Go to", "Line above", "Up", partial(do.step_line, -1), has_page),
        key("down", "Edit/Go to", "Line below", "Down", partial(do.step_line, 1), has_page),
        key(
            "more-right",
            "Edit/Go to",
            "Also the letter on the right",
            "Shift+Right",
            partial(sideways, 1, True),
            has_letter,
        ),
        key(
            "more-left",
            "Edit/Go to",
            "Also the letter on the left",
            "Shift+Left",
            partial(sideways, -1, True),
            has_letter,
        ),
    ]
