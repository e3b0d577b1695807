"""The commands of an open project: those that all views share, and each view's own."""

from uncial_app.gui.command import Command
from uncial_app.gui.commands.file import edit_commands, file_commands
from uncial_app.gui.commands.view import view_commands
from uncial_app.gui.pen.commands import pen_commands
from uncial_app.gui.views import VIEWS
from uncial_app.gui.workbench import Workbench


def project_commands(bench: Workbench) -> list[Command]:
    own = (maker for view in VIEWS for maker in view.commands)
    makers = file_commands, edit_commands, view_commands, *own, pen_commands
    return [command for maker in makers for command in maker(bench)]
