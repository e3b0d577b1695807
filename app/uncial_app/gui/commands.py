"""The commands of an open project."""

from collections.abc import Callable
from functools import partial

from uncial.document.page import Mark, Page, RegionKind
from uncial.project import line_edits
from uncial.project.settings import NOTHING, STARTER
from uncial.reading.confidence import ALTERNATIVES
from uncial_app.gui.collate.commands import collate_commands
from uncial_app.gui.command import Command
from uncial_app.gui.dialogs import records
from uncial_app.gui.dialogs.alphabet import AlphabetDialog
from uncial_app.gui.dialogs.export import ExportDialog
from uncial_app.gui.dialogs.paste import PasteDialog
from uncial_app.gui.hands.commands import hand_commands
from uncial_app.gui.page.layers import Layer
from uncial_app.gui.pen.commands import pen_commands
from uncial_app.gui.search.commands import search_commands
from uncial_app.gui.survey.commands import survey_commands
from uncial_app.gui.workbench import Workbench

MARKS = (
    (Mark.OVERLINE, "Overline", "-"),
    (Mark.FINAL_NU, "Final stroke", "="),
    (Mark.UNCERTAIN, "Uncertain", "/"),
    (Mark.DIAERESIS, "Diaeresis", "+"),
    (Mark.PARAGRAPHOS, "Paragraphos", "_"),
    (Mark.DELETED, "Deleted by a scribe", ""),
    (Mark.ERASED, "Erased", ""),
    (Mark.SUPPLIED, "Supplied by the editor", "["),
    (Mark.GAP, "Gap", "]"),
)


def project_commands(bench: Workbench) -> list[Command]:
    return [
        *_file(bench),
        *_edit(bench),
        *_letter(bench),
        *_page(bench),
        *_view(bench),
        *_model(bench),
        *search_commands(bench),
        *collate_commands(bench),
        *hand_commands(bench),
        *survey_commands(bench),
        *pen_commands(bench),
    ]


def _file(bench: Workbench) -> list[Command]:
    exchange, ask = bench.desk.exchange, bench.ask_for_folder
    return [
        Command(
            "export",
            "File",
            "Export this page…",
            "Ctrl+E",
            lambda: ExportDialog(bench, bench.desk, is_whole=False).open(),
            lambda: bench.session.page,
            starts_group=True,
        ),
        Command(
            "export-all",
            "File",
            "Export all pages…",
            "Ctrl+Shift+E",
            lambda: ExportDialog(bench, bench.desk, is_whole=True).open(),
        ),
        Command(
            "find-images",
            "File",
            "Find missing images…",
            "",
            partial(ask, "Look in", exchange.find_images),
        ),
    ]


def _edit(bench: Workbench) -> list[Command]:
    session = bench.session

    def paste() -> None:
        if session.page:
            PasteDialog(bench, bench.desk, session.page).open()

    return [
        Command(
            "undo",
            "Edit",
            "Undo",
            "Ctrl+Z",
            partial(session.travel, False),
            partial(session.project.next_step, False),
        ),
        Command(
            "redo",
            "Edit",
            "Redo",
            "Ctrl+Shift+Z",
            partial(session.travel, True),
            partial(session.project.next_step, True),
        ),
        Command(
            "copy",
            "Edit",
            "Copy the transcription",
            "Ctrl+C",
            bench.copy_text,
            lambda: session.page,
            starts_group=True,
        ),
        Command(
            "paste",
            "Edit",
            "Paste a transcription…",
            "Ctrl+V",
            paste,
            lambda: bench.desk.reading.reader,
        ),
    ]


def _letter(bench: Workbench) -> list[Command]:
    session, do = bench.session, bench.corrections

    def has_page() -> bool:
        return bool(session.page) and bench.views.currentWidget() is bench.transcribe

    def has_letter() -> bool:
        return bool(session.selection) and has_page()

    def has_mark(mark: Mark) -> bool:
        return bool((current := session.current) and mark in current[1].marks)

    def annotate() -> None:
        if current := session.current:
            records.NoteDialog(bench, bench.desk, current[1]).open()

    def in_either_view(
        on_page: Callable[[], None], in_grid: Callable[[], None]
    ) -> Callable[[], None]:
        return lambda: in_grid() if bench.views.currentWidget() is bench.letters else on_page()

    def has_any() -> bool:
        return has_letter() or bench.views.currentWidget() is bench.letters

    def sideways(step: int, extend: bool = False) -> None:
        do.step(-step if session.choices.alphabet.right_to_left else step, extend)

    key = partial(Command, on_the_page=True)
    return [
        key(
            "confirm",
            "Letter",
            "Confirm and move on",
            "Return",
            in_either_view(do.confirm, bench.letters.confirm),
            has_any,
        ),
        key(
            "delete",
            "Letter",
            "Delete: not a letter",
            "Del",
            in_either_view(do.delete, bench.letters.delete),
            has_any,
        ),
        key(
            "uncheck",
            "Letter",
            "Uncheck: leave to the model",
            "Ctrl+U",
            in_either_view(do.release, bench.letters.release),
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
            for mark, title, keys in MARKS
        ),
        key(
            "word-start",
            "Letter/Mark",
            "Starts a word",
            "Space",
            bench.desk.words.toggle,
            has_letter,
            bench.desk.words.is_at_start,
        ),
        Command(
            "note", "Letter", "Hand, corrections, verse and note…", "Ctrl+N", annotate, has_letter
        ),
        Command(
            "draw-box",
            "Letter",
            "Draw a box",
            "Ctrl+B",
            bench.draw_box,
            has_page,
            starts_group=True,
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


def _page(bench: Workbench) -> list[Command]:
    session, do = bench.session, bench.corrections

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
            records.SectionDialog(bench, bench.desk, session.line).open()

    def cite() -> None:
        if session.page:
            records.CitationDialog(bench, bench.desk, session.page).open()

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
            bench.transcribe.transcription.retype,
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
        Command("next-page", "Page", "Next page", "PgDown", partial(bench.turn, 1)),
        Command("previous-page", "Page", "Previous page", "PgUp", partial(bench.turn, -1)),
        Command(
            "draw-line",
            "Page",
            "Draw a line",
            "Ctrl+L",
            bench.draw_line,
            has_page,
            starts_group=True,
        ),
        Command("citation", "Page", "Citation…", "Ctrl+I", cite, has_page),
        Command("scale", "Page", "Set the scale", "", bench.set_scale, has_page, starts_group=True),
        Command("measure", "Page", "Measure", "Ctrl+R", bench.measure, has_page),
    ]


def _view(bench: Workbench) -> list[Command]:
    canvas, views = bench.canvas, bench.titled_views

    def on_page() -> bool:
        return bench.views.currentWidget() is bench.transcribe

    def switch(name: str, title: str, key: str) -> Command:
        def flip() -> None:
            setattr(canvas.overlay, name, not getattr(canvas.overlay, name))
            canvas.update()

        return Command(
            title.lower(),
            "View",
            title,
            key,
            flip,
            on_page,
            partial(getattr, canvas.overlay, name),
            starts_group=title == "Boxes",
        )

    def view(number: int, title: str) -> Command:
        show = partial(bench.show_view, views[title])
        return Command(
            f"view-{title.lower()}",
            "View",
            title,
            f"Ctrl+{number}",
            show,
            checked=lambda: bench.views.currentWidget() is views[title],
        )

    def layer(number: int, which: Layer) -> Command:
        show = partial(canvas.layers.show, which)
        return Command(
            which.lower(),
            "View",
            which,
            f"F{number}",
            show,
            on_page,
            lambda: canvas.layers.shown == which,
            starts_group=which == Layer.PHOTO,
        )

    return [
        *(view(number, title) for number, title in enumerate(views, 1)),
        *(layer(number, which) for number, which in enumerate(Layer, 5)),
        switch("shows_boxes", "Boxes", "F8"),
        switch("shows_readings", "Readings", "F9"),
        switch("shows_lines", "Lines", "F10"),
        Command(
            "words",
            "View",
            "Words",
            "F4",
            lambda: bench.desk.words.show(not bench.desk.words.is_shown),
            on_page,
            lambda: bench.desk.words.is_shown,
        ),
        Command(
            "zoom-in",
            "View",
            "Zoom in",
            "Ctrl+=",
            partial(canvas.zoom_by, 1.3),
            on_page,
            starts_group=True,
        ),
        Command(
            "zoom-out", "View", "Zoom out", "Ctrl+-", partial(canvas.zoom_by, 1 / 1.3), on_page
        ),
        Command("fit", "View", "Whole page", "Ctrl+0", canvas.fit, on_page),
    ]


def _model(bench: Workbench) -> list[Command]:
    session, learner = bench.session, bench.desk.learner

    def find_best() -> None:
        bench.show_view(bench.model)
        bench.model.tabs.setCurrentWidget(bench.model.method)
        bench.desk.lab.find_best()

    def base(name: str, title: str, which: str) -> Command:
        choose = partial(session.choose, base=which, training={})
        return Command(
            name,
            "Model",
            title,
            "",
            choose,
            checked=lambda: session.choices.base == which,
            starts_group=which == STARTER,
        )

    return [
        Command(
            "pause",
            "Model",
            "Pause training",
            "Ctrl+P",
            lambda: learner.pause(not learner.is_paused),
            checked=lambda: learner.is_paused,
        ),
        Command(
            "apply",
            "Model",
            "Apply to all pages",
            "Ctrl+Shift+A",
            bench.desk.whole.read_all,
            lambda: learner.model,
        ),
        Command(
            "alphabet", "Model", "Alphabet…", "", lambda: AlphabetDialog(bench, session).open()
        ),
        base("from-starter", "Build on the starter model", STARTER),
        base("from-labels", "Learn from my labels only", NOTHING),
        Command("corpus", "Model", "Learn context from a text…", "", bench.load_corpus),
        Command("find-best", "Model", "Find the best settings", "", find_best),
        Command("load-model", "Model", "Load a model…", "", bench.load_model),
        Command(
            "save-model", "Model", "Save the model…", "", bench.save_model, lambda: learner.model
        ),
    ]
