"""Commands for the Tools menu."""

from uncial_app.gui.command import Command
from uncial_app.gui.dialogs.edition import EditionDialog
from uncial_app.gui.views.collate.state import Collating
from uncial_app.gui.views.habits.view import HabitsView
from uncial_app.gui.workbench import Workbench


def habit_commands(bench: Workbench) -> list[Command]:
    view = bench.view(HabitsView)

    def choose_edition() -> None:
        """The project has one, which Collate keeps."""
        EditionDialog(view, bench.session, bench.state.tool(Collating).use_edition).open()

    def count() -> None:
        bench.show_view(view)
        view.count_the_rest()

    def is_shown() -> bool:
        return bench.views.currentWidget() is view

    view.edition_wanted.connect(choose_edition)
    return [
        Command("habits", "Tools", "Count the scribal habits", "", count, starts_group=True),
        Command("habits-export", "Tools", "Export the scribal habits…", "", view.export, is_shown),
    ]
