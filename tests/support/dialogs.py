"""Opens each of the window's dialogs in turn."""

from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog

from uncial.corrections.editing import new_at, spot_over
from uncial.corrections.groups import grouped
from uncial.project.backups import Backup
from uncial.workflows.exporting import ExportOptions
from uncial_app.gui.dialogs import corrections, help, records
from uncial_app.gui.dialogs.preview import PreviewDialog
from uncial_app.gui.dialogs.question import Question
from uncial_app.gui.dialogs.restore import RestoreDialog
from uncial_app.gui.dialogs.transcribers import ColleagueDialog
from uncial_app.gui.state.correctors import Correctors, PageAlteration

COMMANDS = """open-address import-part export export-all source folios alphabet paste at-work
collate-edition name-hand route new-sign keys about""".split()  # noqa: SIM905


def every_dialog(scholar):
    """Yields a name and an open dialog, which is closed when the next is asked for."""
    window, state, page = scholar.window, scholar.state, scholar.page
    glyph, correctors = scholar.glyph(0, 1), state.tool(Correctors)
    scholar.session.select([glyph.id])
    item = PageAlteration(scholar.session.entry.id, new_at(spot_over([glyph.id], page)))
    (member,) = grouped([item.alteration])
    backups = [Backup(Path("old"), datetime(2026, 3, day, 9, 30), 4, 90 * day) for day in (14, 12)]

    def nothing(*_):
        pass

    def opener(kind, *arguments):
        return lambda: kind(window, *arguments).open()

    openers = {name: partial(scholar.choose, name) for name in COMMANDS} | {
        "note": opener(records.NoteDialog, state, glyph),
        "section": opener(records.SectionDialog, state, page.main_lines[0]),
        "citation": opener(records.CitationDialog, state, page),
        "scale": opener(records.ScaleDialog, state, (0, 0), (100, 0)),
        "correction": opener(corrections.EditDialog, correctors, item),
        "corrector": opener(corrections.HandDialog, correctors, item, member, [item]),
        "order": opener(corrections.OrderDialog, correctors),
        "colleague": opener(ColleagueDialog, Path("Ben.uncial"), True, nothing),
        "restore": opener(RestoreDialog, scholar.session.path, backups, nothing),
        "preview": opener(PreviewDialog, state, ExportOptions(), nothing),
        "question": lambda: Question(
            window,
            "Finish?",
            "Your readings stand.",
            {"Go on": nothing, "Finish": nothing},
            "Go on",
        ),
        "messages": lambda: help.show_text(window, "Messages", "Nothing went wrong."),
    }
    for name, open_it in openers.items():
        open_it()
        (dialog,) = (x for x in window.findChildren(QDialog) if x.isVisible())
        yield name, dialog
        dialog.close()
        scholar.delete_later()
        scholar.activate()
