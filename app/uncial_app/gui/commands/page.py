"""The Line and Page menus."""

from collections.abc import Callable
from functools import partial

from uncial.document.page import Page, RegionKind
from uncial.project import line_edits
from uncial_app.gui.command import Command
from uncial_app.gui.commands.framing import by_hand_commands
from uncial_app.gui.dialogs import records
from uncial_app.gui.dialogs.source import FolioDialog
from uncial_app.gui.workbench import Workbench


def page_commands(bench: Workbench) -> list[Command]:
    session, do = bench.session, bench.editing

    def has_page() -> bool:
        return bool(session.page)

    def has_line() -> bool:
        return bool(session.line) and bench.views.currentWidget() is bench.transcribe

    def change(
        name: str, menu: str, title: str, key: str, edit: Callable[..., Page], *more: object
    ) -> Command:
        return Command(
            name, menu, title, key, partial(do.change_line, title, edit, *more), has_line
        )

    def section() -> None:
        if session.line:
            records.SectionDialog(bench, bench.state, session.line).open()

    def turn(name: str, title: str, key: str, step: int) -> Command:
        return Command(
            name, "Page", title, key, partial(bench.turn, step), lambda: len(session.entries) > 1
        )

    def cite() -> None:
        if session.page:
            records.CitationDialog(bench, bench.state, session.page).open()

    kinds = {
        RegionKind.COLUMN: "Main text",
        RegionKind.TITLE: "A title",
        RegionKind.MARGIN: "In the margin",
        RegionKind.INTERLINEAR: "Between the lines",
    }
    return [
        Command(
            "confirm-line", "Line", "Confirm the line", "Ctrl+Return", do.confirm_line, has_line
        ),
        Command(
            "retype",
            "Line",
            "Retype the line",
            "F2",
            bench.retype_line,
            has_line,
        ),
        Command(
            "uncheck-line", "Line", "Uncheck the line", "Ctrl+Shift+U", do.release_line, has_line
        ),
        Command("section", "Line", "Section number…", "", section, has_line),
        Command(
            "redraw-line",
            "Line",
            "Redraw the line",
            "Ctrl+Shift+L",
            bench.redraw_line,
            has_line,
            starts_group=True,
        ),
        change("remove-line", "Line", "Remove the line", "Ctrl+Del", line_edits.remove_line),
        change("line-up", "Line", "Read the line earlier", "Alt+Up", line_edits.move_line, -1),
        change("line-down", "Line", "Read the line later", "Alt+Down", line_edits.move_line, 1),
        *(
            change(f"as-{kind.value}", "Line/The line is", title, "", line_edits.set_kind, kind)
            for kind, title in kinds.items()
        ),
        change(
            "start-column",
            "Line/Column",
            "Start a column here, or join it to the last",
            "",
            line_edits.start_column,
        ),
        change(
            "column-earlier",
            "Line/Column",
            "Read the column earlier",
            "Alt+Left",
            line_edits.move_column,
            -1,
        ),
        change(
            "column-later",
            "Line/Column",
            "Read the column later",
            "Alt+Right",
            line_edits.move_column,
            1,
        ),
        change("remove-column", "Line/Column", "Remove the column", "", line_edits.remove_column),
        turn("next-page", "Next page", "PgDown", 1),
        turn("previous-page", "Previous page", "PgUp", -1),
        Command(
            "draw-line",
            "Page",
            "Draw a line",
            "Ctrl+L",
            bench.draw_line,
            has_page,
            starts_group=True,
        ),
        *by_hand_commands(bench),
        Command(
            "citation", "Page", "Folio or citation…", "Ctrl+I", cite, has_page, starts_group=True
        ),
        Command(
            "folios",
            "Page",
            "Number the folios…",
            "",
            lambda: FolioDialog(bench, session).open(),
            lambda: session.entries,
        ),
        Command("scale", "Page", "Set the scale", "", bench.set_scale, has_page),
        Command("measure", "Page", "Measure", "Ctrl+R", bench.measure, has_page),
    ]
