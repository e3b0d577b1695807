"""Commands for the survey."""

from collections.abc import Callable

from uncial_app.gui.command import Command
from uncial_app.gui.views.survey.state import Surveying
from uncial_app.gui.views.survey.view import SurveyView
from uncial_app.gui.workbench import Workbench


def survey_commands(bench: Workbench) -> list[Command]:
    view = bench.view(SurveyView)

    def command(name: str, title: str, action: Callable[[], None]) -> Command:
        def run() -> None:
            bench.show_view(view)
            action()

        return Command(name, "Tools", title, "", run, starts_group=name == "survey")

    return [
        command("survey", "Survey the pages", bench.state.tool(Surveying).run),
        command("learn-scripts", "Learn scripts from a folder…", view.learn_scripts),
        command("read-handwriting", "Read only the handwriting", view.read_handwriting),
        command("route", "Send pages to projects…", view.send),
    ]
