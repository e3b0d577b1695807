"""Commands for the Tools menu, and the two that take the scholar to the page and back."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from uncial.corrections.editing import new_at, spot_over
from uncial.corrections.moving import pointed_to
from uncial.document.page import Box, Point
from uncial.project.edits import on_page
from uncial_app.gui.command import Command
from uncial_app.gui.dialogs.corrections import EditDialog
from uncial_app.gui.state.correctors import Correctors, PageAlteration
from uncial_app.gui.views.corrections.view import CorrectionsView
from uncial_app.gui.widgets.page.gestures import Reshape, Tool, Trace
from uncial_app.gui.workbench import Workbench

DRAWING = "Drag a box round the corrector's writing."
POINTING = "Click between the letters where it goes, or drag over those that it replaces."


def correction_commands(bench: Workbench) -> list[Command]:
    view, correctors, session = (
        bench.view(CorrectionsView),
        bench.state.tool(Correctors),
        bench.session,
    )

    def drawn(box: Box) -> None:
        if page := session.page:
            session.attempt(lambda: correctors.draw(on_page(box, page)))
            bench.show_view(view)

    def draw() -> None:
        bench.show_view(bench.transcribe)
        bench.canvas.use(Tool(DRAWING, lambda at: Reshape.new(at, drawn)))

    def point() -> None:
        row = view.table.current

        def pointed(ends: list[Point]) -> None:
            if row and session.page and session.entry and session.entry.id == row.item.page:
                own = row.item.alteration
                spot = pointed_to(own, session.page, ends[0], ends[-1])
                correctors.change("Move correction", [(row.item, replace(own, spot=spot))])
            bench.canvas.use(None)
            bench.show_view(view)

        if row:
            view.visit()
            bench.canvas.use(Tool(POINTING, lambda at: Trace(at, 1e9, pointed), is_held=True))

    def in_view(action: Callable[[], None]) -> None:
        if bench.views.currentWidget() is view:
            action()
        else:
            bench.show_view(view)

    def on_letters() -> None:
        spot = spot_over(session.selection, session.page) if session.page else None
        if session.entry and spot:
            item = PageAlteration(session.entry.id, new_at(spot))
            EditDialog(view.window(), correctors, item, accepts=True).open()
        else:
            session.said.emit("Select the letters that the corrector changed")

    view.drawing_asked.connect(draw)
    view.pointing_asked.connect(point)
    actions = (
        ("accept", "Accept", view.accept),
        ("reject", "Reject", view.reject),
        ("edit", "Edit…", view.edit),
        ("hand", "Name the hand…", view.name_hand),
        ("order", "Order of the hands…", view.order_hands),
        ("point", "Point to its place", point),
        ("export", "Export the list…", view.export),
    )
    menu = "Tools/Corrections"
    return [
        Command("correction-draw", menu, "Draw a box round a missed one", "Ctrl+Shift+D", draw),
        Command(
            "correction-type",
            menu,
            "Type one for the selected letters…",
            "Ctrl+Shift+R",
            on_letters,
            on_the_page=True,
        ),
        *(
            Command(f"correction-{x}", menu, title, "", partial(in_view, run))
            for x, title, run in actions
        ),
    ]
