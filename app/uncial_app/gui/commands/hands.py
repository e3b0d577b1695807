"""Commands for the Tools menu."""

from uncial_app.gui.command import Command
from uncial_app.gui.state.hands import Hands
from uncial_app.gui.views.hands.view import HandsView
from uncial_app.gui.workbench import Workbench


def hand_commands(bench: Workbench) -> list[Command]:
    hands, view = bench.state.tool(Hands), bench.view(HandsView)

    def compare() -> None:
        bench.show_view(view)
        hands.compare()

    return [
        Command("hands", "Tools", "Compare the hands", "Ctrl+Shift+H", compare, starts_group=True),
        Command("name-hand", "Tools", "Name the hand…", "", view.ask_for_name),
        Command(
            "hand-plates",
            "Tools",
            "Save alphabet plates to print…",
            "",
            view.save_plates,
            lambda: hands.comparison,
        ),
    ]
