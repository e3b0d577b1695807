"""Commands for searching, and for sorting the table in front."""

from uncial.document.geometry import bounds, corners
from uncial.document.page import Box
from uncial_app.gui.command import Command
from uncial_app.gui.views.search.state import Searching
from uncial_app.gui.views.search.view import SearchView
from uncial_app.gui.widgets.page.gestures import Reshape, Tool
from uncial_app.gui.widgets.sorting import sorter_for
from uncial_app.gui.workbench import Workbench


def search_commands(bench: Workbench) -> list[Command]:
    session, reading = bench.session, bench.state.reading

    def find_words() -> None:
        bench.show_view(bench.view(SearchView))
        bench.view(SearchView).field.selectAll()

    def find_like(box: Box) -> None:
        if session.attempt(lambda: bench.state.tool(Searching).find_like(box)):
            bench.show_view(bench.view(SearchView))

    def like_selection() -> None:
        if current := session.current:
            chosen = (glyph for glyph in current[0].glyphs if glyph.id in session.selection)
            find_like(bounds(corner for glyph in chosen for corner in corners(glyph.box)))

    def like_box() -> None:
        bench.show_view(bench.transcribe)
        hint = "Drag a box round the shape to search for."
        bench.canvas.use(Tool(hint, lambda at: Reshape.new(at, find_like)))

    def sort() -> None:
        if sorter := sorter_for(bench.views):
            sorter.ask()
        else:
            session.said.emit("This view has no table to sort")

    return [
        Command("sort", "Edit", "Sort the table…", "Alt+S", sort, starts_group=True),
        Command("find", "Tools", "Find a word or phrase", "Ctrl+F", find_words),
        Command(
            "find-like",
            "Tools",
            "Find shapes like these",
            "Ctrl+Shift+F",
            like_selection,
            lambda: session.selection and reading.sheet,
        ),
        Command(
            "find-box", "Tools", "Draw a box to search for", "", like_box, lambda: reading.sheet
        ),
    ]
