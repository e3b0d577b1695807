"""The keys of the Proofread view, as commands."""

from collections.abc import Callable
from functools import partial

from uncial.document.alphabet import FILLER, POINT
from uncial.document.page import Mark
from uncial.reading.confidence import ALTERNATIVES
from uncial_app.gui.command import Command
from uncial_app.gui.state.marks import MARKS
from uncial_app.gui.views.proofread.view import ProofreadView
from uncial_app.gui.workbench import Workbench

MENU = "Edit/Proofreading"


def proofread_commands(bench: Workbench) -> list[Command]:
    view = bench.view(ProofreadView)
    editor = view.editor

    def in_view() -> bool:
        return bench.views.currentWidget() is view

    def sideways(step: int, extend: bool) -> None:
        editor.step(-step if bench.session.choices.alphabet.right_to_left else step, extend)

    def only_doubtful() -> None:
        bench.show_view(view)
        view.only_doubtful.toggle()

    keys: list[tuple[str, str, Callable[[], object]]] = [
        ("Accept the line", "Return", editor.accept),
        ("Accept the selection, and go on", "Shift+Return", editor.accept_selection),
        ("Take the edition's word", "Ctrl+Up", editor.take_variant),
        ("Select the next doubt", "Tab", partial(editor.to_doubt, 1)),
        ("Select the previous doubt", "Shift+Tab", partial(editor.to_doubt, -1)),
        ("Remove the letter before", "Backspace", partial(editor.erase, False)),
        ("Remove the letter after", "Del", partial(editor.erase, True)),
        ("Start a word, or join two", "Space", editor.toggle_word),
        ("Right", "Right", partial(sideways, 1, False)),
        ("Left", "Left", partial(sideways, -1, False)),
        ("Select to the right", "Shift+Right", partial(sideways, 1, True)),
        ("Select to the left", "Shift+Left", partial(sideways, -1, True)),
        ("Line above", "Up", partial(editor.step_line, -1)),
        ("Line below", "Down", partial(editor.step_line, 1)),
        ("Start of the line", "Home", partial(editor.to_end, False)),
        ("End of the line", "End", partial(editor.to_end, True)),
    ]
    corrections: list[tuple[str, str, Callable[[], object]]] = [
        ("Go to the next", "F3", partial(view.corrections.go, 1)),
        ("Go to the previous", "Shift+F3", partial(view.corrections.go, -1)),
        ("Accept it, and go on", "Alt+Return", partial(view.corrections.decide, True)),
        ("Reject it, and go on", "Alt+Del", partial(view.corrections.decide, False)),
        ("Edit it, or type one…", "Ctrl+Shift+R", partial(view.edit_correction, False)),
        ("Type another in the same place…", "Ctrl+Shift+B", partial(view.edit_correction, True)),
    ]
    brackets = {Mark.SUPPLIED, Mark.GAP}
    more: list[tuple[str, str, Callable[[], object]]] = [
        (title, key, partial(editor.toggle, mark))
        for mark, (title, key) in MARKS.items()
        if mark not in brackets
    ]
    more += [
        ("Supplied: open the bracket, or mark the selection", "[", partial(editor.type, "[")),
        ("Close the bracket, or make the selection a gap", "]", partial(editor.type, "]")),
        ("Add a point", "", partial(editor.type, POINT)),
        ("Add a filler", "", partial(editor.type, FILLER)),
    ]
    more += [
        (f"Alternative {n + 1}", str(n + 1), partial(editor.take_alternative, n))
        for n in range(ALTERNATIVES)
    ]
    return [
        Command(
            "only-doubtful",
            "View",
            "Only doubtful lines",
            "Ctrl+Shift+P",
            only_doubtful,
            checked=view.only_doubtful.isChecked,
            starts_group=True,
        ),
        Command(
            "propose-corrections",
            "View",
            "Proposed corrections",
            "Ctrl+Shift+F3",
            view.proposes.toggle,
            in_view,
            view.proposes.isChecked,
        ),
        Command(
            "edition-words",
            "View",
            "The edition's differing words",
            "Shift+F4",
            lambda: editor.show_edition(not editor.shows_edition),
            in_view,
            lambda: editor.shows_edition,
        ),
        *(
            Command(f"proofread {key or title}", menu, title, key, run, in_view, widget=view.sheet)
            for menu, listed in (
                (MENU, keys),
                (f"{MENU} marks", more),
                (f"{MENU} corrections", corrections),
            )
            for title, key, run in listed
        ),
    ]
