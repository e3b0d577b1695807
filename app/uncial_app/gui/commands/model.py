"""The Model menu."""

from collections.abc import Callable
from functools import partial

from uncial.project.settings import NOTHING, STARTER
from uncial.reading.model_file import starters_for
from uncial_app.gui.command import Command
from uncial_app.gui.dialogs.alphabet import AlphabetDialog
from uncial_app.gui.docks.frame import MATRIX
from uncial_app.gui.views.model.state import Lab
from uncial_app.gui.views.model.view import ModelView
from uncial_app.gui.widgets import files
from uncial_app.gui.workbench import Workbench


def model_commands(bench: Workbench) -> list[Command]:
    session, learner = bench.session, bench.state.learner

    def show(tab: Callable[[ModelView], None]) -> None:
        bench.show_view(view := bench.view(ModelView))
        tab(view)

    def find_best() -> None:
        show(ModelView.show_method)
        bench.state.tool(Lab).find_best()

    def enter_matrix() -> None:
        if bench.frame.offers(MATRIX):
            bench.frame.show_panel(MATRIX)
            bench.frame.matrix.take_keys()
        else:
            bench.show_view(bench.view(ModelView))

    def load_corpus() -> None:
        for path in files.ask_to_open(bench, "Learn context from a text", files.TEXTS):
            bench.state.tool(Lab).use_corpus(path)

    def base(name: str, title: str, which: str) -> Command:
        choose = partial(session.choose, base=which, training={})
        return Command(
            name,
            "Model",
            title,
            "",
            choose,
            checked=lambda: session.choices.base == which,
            starts_group=which == STARTER,
        )

    manuscript = bench.state.manuscript
    return [
        Command(
            "enter-matrix", "Model", "Go into the confusion matrix", "Ctrl+Shift+W", enter_matrix
        ),
        Command(
            "learn-manuscript",
            "Model",
            "Learn the manuscript",
            "",
            manuscript.start,
            lambda: manuscript.can_start,
        ),
        Command(
            "forget-manuscript",
            "Model",
            "Take back the learning",
            "",
            manuscript.take_back,
            lambda: manuscript.learning,
        ),
        Command(
            "pause",
            "Model",
            "Pause training",
            "Ctrl+P",
            lambda: learner.pause(not learner.is_paused),
            checked=lambda: learner.is_paused,
        ),
        Command(
            "self-teach",
            "Model",
            "Let unfamiliar hands teach themselves",
            "",
            bench.state.self_teaching.switch,
            checked=lambda: bench.state.self_teaching.is_on,
        ),
        Command(
            "apply",
            "Model",
            "Apply to all pages",
            "Ctrl+Shift+A",
            bench.state.whole.read_all,
            lambda: learner.is_complete,
        ),
        Command(
            "alphabet", "Model", "Alphabet…", "", lambda: AlphabetDialog(bench, session).open()
        ),
        base("from-starter", "Build on the starter model", STARTER),
        *(
            base(f"from-{name}", f"Build on the starter “{name}”", f"{STARTER}:{name}")
            for name in starters_for(session.choices.alphabet)[1:]
        ),
        base("from-labels", "Learn from my labels only", NOTHING),
        Command("corpus", "Model", "Learn context from a text…", "", load_corpus),
        Command(
            "method",
            "Model",
            "Choose another method",
            "",
            partial(show, ModelView.show_method),
            starts_group=True,
        ),
        Command("find-best", "Model", "Find the best settings", "", find_best),
        Command(
            "no-method",
            "Model",
            "Stop using the method",
            "",
            lambda: session.choose(method=None),
            lambda: session.choices.method,
        ),
        Command("studies", "Model", "Run a study", "", partial(show, ModelView.show_studies)),
        Command("load-model", "Model", "Load a model…", "", bench.load_model, starts_group=True),
        Command(
            "save-model",
            "Model",
            "Save the model…",
            "",
            bench.save_model,
            lambda: learner.is_complete,
        ),
    ]
