"""The File and Edit menus."""

from functools import partial

from uncial.formats.writers.registry import PRINT_PDF
from uncial.workflows.exporting import ExportOptions
from uncial_app.gui.command import Command
from uncial_app.gui.dialogs.export import ExportDialog
from uncial_app.gui.dialogs.paste import PasteDialog
from uncial_app.gui.dialogs.preview import PreviewDialog
from uncial_app.gui.dialogs.source import SourceDialog
from uncial_app.gui.workbench import Workbench


def file_commands(bench: Workbench) -> list[Command]:
    exchange, ask = bench.state.exchange, bench.ask_for_folder

    def preview() -> None:
        def export() -> None:
            ExportDialog(bench, bench.state, False, PRINT_PDF).open()

        PreviewDialog(bench, bench.state, ExportOptions(), export).open()

    return [
        Command(
            "source",
            "File",
            "Describe the source…",
            "",
            lambda: SourceDialog(bench, bench.session).open(),
            starts_group=True,
        ),
        Command(
            "preview", "File", "Preview the page as set…", "", preview, lambda: bench.session.page
        ),
        Command(
            "export",
            "File",
            "Export this page…",
            "Ctrl+E",
            lambda: ExportDialog(bench, bench.state, is_whole=False).open(),
            lambda: bench.session.page,
        ),
        Command(
            "export-all",
            "File",
            "Export all pages…",
            "Ctrl+Shift+E",
            lambda: ExportDialog(bench, bench.state, is_whole=True).open(),
        ),
        Command(
            "find-images",
            "File",
            "Find missing images…",
            "",
            partial(ask, "Look in", exchange.find_images),
        ),
    ]


def edit_commands(bench: Workbench) -> list[Command]:
    session, by_hand = bench.session, bench.state.by_hand

    def paste() -> None:
        if session.page:
            PasteDialog(bench, bench.state, session.page).open()

    def undo() -> None:
        if not by_hand.cancel():
            session.travel(False)

    return [
        Command(
            "undo",
            "Edit",
            "Undo",
            "Ctrl+Z",
            undo,
            lambda: by_hand.pending or session.project.next_step(False),
        ),
        Command(
            "redo",
            "Edit",
            "Redo",
            "Ctrl+Shift+Z",
            partial(session.travel, True),
            lambda: not by_hand.pending and session.project.next_step(True),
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
            lambda: bench.state.reading.reader and not by_hand.pending,
        ),
    ]
