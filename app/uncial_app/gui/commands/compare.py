"""Commands for working with a colleague."""

from functools import partial

from uncial_app.gui.command import Command
from uncial_app.gui.views.compare.view import CompareView
from uncial_app.gui.workbench import Workbench


def compare_commands(bench: Workbench) -> list[Command]:
    view = bench.view(CompareView)

    def bring(is_merged: bool) -> None:
        bench.show_view(view)
        view.bring(is_merged)

    menu = "Tools/Two transcribers"
    return [
        Command("at-work", menu, "Who is at work…", "", view.ask_who),
        Command("merge-project", menu, "Merge another version…", "", partial(bring, True)),
        Command("compare-with", menu, "Compare with another version…", "", partial(bring, False)),
    ]
