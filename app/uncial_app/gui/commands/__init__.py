"""The commands of an open project."""

from uncial_app.gui.collate.commands import collate_commands
from uncial_app.gui.command import Command
from uncial_app.gui.commands.file import edit_commands, file_commands
from uncial_app.gui.commands.letter import letter_commands
from uncial_app.gui.commands.model import model_commands
from uncial_app.gui.commands.page import page_commands
from uncial_app.gui.commands.view import view_commands
from uncial_app.gui.hands.commands import hand_commands
from uncial_app.gui.pen.commands import pen_commands
from uncial_app.gui.search.commands import search_commands
from uncial_app.gui.survey.commands import survey_commands
from uncial_app.gui.workbench import Workbench


def project_commands(bench: Workbench) -> list[Command]:
    return [
        *file_commands(bench),
        *edit_commands(bench),
        *letter_commands(bench),
        *page_commands(bench),
        *view_commands(bench),
        *model_commands(bench),
        *search_commands(bench),
        *collate_commands(bench),
        *hand_commands(bench),
        *survey_commands(bench),
        *pen_commands(bench),
    ]
