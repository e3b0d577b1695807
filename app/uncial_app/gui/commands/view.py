"""The View menu."""

from functools import partial

from uncial_app.gui.command import Command
from uncial_app.gui.docks.frame import LETTER, MATRIX, TEXT, WHY
from uncial_app.gui.state.faded_ink import CHANNELS, FadedInk
from uncial_app.gui.state.model_changes import NEXT_CHANGE_KEY
from uncial_app.gui.views.proofread.view import ProofreadView
from uncial_app.gui.widgets.page.layers import Layer
from uncial_app.gui.workbench import View, Workbench


def view_commands(bench: Workbench) -> list[Command]:
    canvas, views = bench.canvas, bench.titled_views
    proofread, faded = bench.view(ProofreadView), bench.state.tool(FadedInk)

    def on_page() -> bool:
        return bench.views.currentWidget() is bench.transcribe

    def has_lines() -> bool:
        return on_page() or bench.views.currentWidget() is proofread

    def zoom(factor: float) -> None:
        (canvas if on_page() else proofread.sheet).zoom_by(factor)

    def channel(number: int | None, title: str) -> Command:
        return Command(
            f"channel-{title.lower()}",
            "View/Colour channel",
            title,
            "",
            lambda: faded.choose(faded.choice._replace(channel=number)),
            has_lines,
            lambda: faded.choice.channel == number,
        )

    def dock(name: str, title: str, key: str) -> Command:
        return Command(
            f"dock-{name}",
            "View/Panels",
            title,
            key,
            partial(bench.frame.toggle, title),
            partial(bench.frame.offers, title),
            partial(bench.frame.is_shown, title),
        )

    def switch(name: str, title: str, key: str) -> Command:
        def flip() -> None:
            setattr(canvas.overlay, name, not getattr(canvas.overlay, name))
            canvas.update()

        return Command(
            title.lower(),
            "View",
            title,
            key,
            flip,
            on_page,
            partial(getattr, canvas.overlay, name),
            starts_group=title == "Boxes",
        )

    def detach(name: str, title: str, words: str) -> Command:
        def flip() -> None:
            window = bench.frame.windows.get(title)
            window.close() if window else bench.frame.detach(title)

        return Command(
            f"detach-{name}",
            "View/Panels",
            f"{words} in its own window",
            "",
            flip,
            checked=lambda: title in bench.frame.windows,
            starts_group=title == MATRIX,
        )

    def view(row: View) -> Command:
        widget = views[row.title]
        return Command(
            f"view-{row.title.lower()}",
            "View/Go to",
            row.title,
            row.key,
            partial(bench.show_view, widget),
            checked=lambda: bench.views.currentWidget() is widget,
            starts_group=row is next(x for x in bench.table if x.group == row.group),
        )

    def layer(key: str, which: Layer) -> Command:
        show = partial(canvas.layers.show, which)
        return Command(
            which.lower(),
            "View",
            which,
            key,
            show,
            on_page,
            lambda: canvas.layers.shown == which,
            starts_group=which == Layer.PHOTO,
        )

    return [
        *map(view, bench.table),
        *map(layer, ("F5", "F6", "F7", "Shift+F7"), Layer),
        Command(
            "binary-settings",
            "View",
            "Go to the binarization's settings",
            "Ctrl+F7",
            bench.transcribe.binarization.take_keys,
            on_page,
        ),
        switch("shows_boxes", "Boxes", "F8"),
        switch("shows_readings", "Readings", "F9"),
        switch("shows_lines", "Lines", "F10"),
        Command(
            "words",
            "View",
            "Words",
            "F4",
            lambda: bench.state.words.show(not bench.state.words.is_shown),
            on_page,
            lambda: bench.state.words.is_shown,
        ),
        Command(
            "next-change",
            "View",
            "Next letter that the model changed",
            NEXT_CHANGE_KEY,
            bench.state.reading.changes.select_next,
            has_lines,
        ),
        Command(
            "bare",
            "View",
            "Bare photograph (or hold 0)",
            "",
            lambda: canvas.show_bare(not canvas.is_bare),
            on_page,
            lambda: canvas.is_bare,
            starts_group=True,
        ),
        Command(
            "loupe",
            "View",
            "Loupe",
            "Ctrl+G",
            lambda: canvas.show_loupe(not canvas.has_loupe),
            on_page,
            lambda: canvas.has_loupe,
        ),
        Command(
            "contrast",
            "View",
            "Strong contrast",
            "Ctrl+Shift+G",
            lambda: faded.choose(faded.choice._replace(is_stretched=not faded.choice.is_stretched)),
            has_lines,
            lambda: faded.choice.is_stretched,
        ),
        channel(None, "All"),
        *(channel(number, title) for number, title in enumerate(CHANNELS)),
        Command(
            "panels",
            "View/Panels",
            "Show the panels",
            "Ctrl+Shift+Space",
            bench.frame.toggle_all,
            lambda: bench.frame.takes_docks,
            lambda: not bench.frame.side.isHidden(),
        ),
        dock("letter", LETTER, ""),
        dock("text", TEXT, ""),
        dock("matrix", MATRIX, "Ctrl+Shift+J"),
        dock("why", WHY, "Ctrl+Shift+Y"),
        detach("matrix", MATRIX, "The matrix"),
        detach("why", WHY, "“Why this letter?”"),
        Command(
            "zoom-in",
            "View",
            "Zoom in",
            "Ctrl+=",
            partial(zoom, 1.3),
            has_lines,
            starts_group=True,
        ),
        Command("zoom-out", "View", "Zoom out", "Ctrl+-", partial(zoom, 1 / 1.3), has_lines),
        Command("fit", "View", "Whole page", "Ctrl+0", canvas.fit, on_page),
    ]
