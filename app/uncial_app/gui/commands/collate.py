"""Commands for the Tools menu."""

from collections.abc import Callable
from functools import partial

from uncial_app.gui.command import Command
from uncial_app.gui.views.collate.state import Collating
from uncial_app.gui.views.collate.view import CollateView
from uncial_app.gui.workbench import Workbench


def collate_commands(bench: Workbench) -> list[Command]:
    view = bench.view(CollateView)

    def in_view(action: Callable[[], None]) -> None:
        """Whatever is asked for first needs an edition."""
        bench.show_view(view)
        if action == view.show_fragment:
            # Its tab is then the one that opens once there is an edition.
            action()
        (action if bench.state.tool(Collating).edition else view.choose_edition)()

    actions = (
        ("edition", "Collate against an edition…", "Ctrl+Shift+C", view.choose_edition),
        ("witnesses", "Add witnesses to the collation…", "", view.add_witnesses),
        ("fragment", "Identify and restore a fragment", "", view.show_fragment),
        ("resume", "Collate the remaining pages", "", view.resume),
        ("learn", "Learn the hand from the edition", "", view.learn),
        ("accept", "Accept the letters that agree with the edition", "", view.accept),
        ("export", "Export the collation…", "", view.export),
        ("agreement", "Export the witnesses' agreement…", "", view.export_agreement),
    )
    return [
        Command(f"collate-{name}", "Tools", title, key, partial(in_view, run), starts_group=not at)
        for at, (name, title, key, run) in enumerate(actions)
    ]
