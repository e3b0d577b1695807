"""Commands for the sketch pad."""

from uncial_app.gui.command import Command
from uncial_app.gui.docks.frame import TEXT
from uncial_app.gui.views.search.view import SearchView
from uncial_app.gui.widgets.pen.pad import NewSignDialog
from uncial_app.gui.widgets.pen.panel import SketchPanel
from uncial_app.gui.workbench import Workbench


def pen_commands(bench: Workbench) -> list[Command]:
    def panel() -> SketchPanel:
        is_searching = bench.views.currentWidget() is bench.view(SearchView)
        return bench.view(SearchView).sketch if is_searching else bench.transcribe.sketch

    def toggle() -> None:
        if bench.views.currentWidget() is not bench.view(SearchView):
            bench.show_view(bench.transcribe)
        is_covered = panel() is bench.transcribe.sketch and not bench.frame.is_shown(TEXT)
        panel().setVisible(panel().isHidden() or is_covered)
        if is_covered:
            bench.frame.show_panel(TEXT)

    return [
        Command(
            "sketch",
            "Tools",
            "Sketch pad",
            "Ctrl+D",
            toggle,
            checked=lambda: not panel().isHidden(),
            starts_group=True,
        ),
        Command(
            "new-sign", "Tools", "New sign…", "", lambda: NewSignDialog(bench, bench.state).open()
        ),
    ]
