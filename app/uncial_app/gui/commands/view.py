"""The View menu."""

from functools import partial

from uncial_app.gui.command import Command
from uncial_app.gui.page.layers import Layer
from uncial_app.gui.workbench import Workbench


def view_commands(bench: Workbench) -> list[Command]:
    canvas, views = bench.canvas, bench.titled_views

    def on_page() -> bool:
        return bench.views.currentWidget() is bench.transcribe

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

    def view(number: int, title: str) -> Command:
        show = partial(bench.show_view, views[title])
        return Command(
            f"view-{title.lower()}",
            "View",
            title,
            f"Ctrl+{number}",
            show,
            checked=lambda: bench.views.currentWidget() is views[title],
        )

    def layer(number: int, which: Layer) -> Command:
        show = partial(canvas.layers.show, which)
        return Command(
            which.lower(),
            "View",
            which,
            f"F{number}",
            show,
            on_page,
            lambda: canvas.layers.shown == which,
            starts_group=which == Layer.PHOTO,
        )

    return [
        *(view(number, title) for number, title in enumerate(views, 1)),
        *(layer(number, which) for number, which in enumerate(Layer, 5)),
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
            "zoom-in",
            "View",
            "Zoom in",
            "Ctrl+=",
            partial(canvas.zoom_by, 1.3),
            on_page,
            starts_group=True,
        ),
        Command(
            "zoom-out", "View", "Zoom out", "Ctrl+-", partial(canvas.zoom_by, 1 / 1.3), on_page
        ),
        Command("fit", "View", "Whole page", "Ctrl+0", canvas.fit, on_page),
    ]
