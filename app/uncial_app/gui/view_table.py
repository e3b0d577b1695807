"""The table of views. A row gives a view its tab, its key, its button and its commands."""

from uncial_app.gui.command import Command
from uncial_app.gui.commands.collate import collate_commands
from uncial_app.gui.commands.compare import compare_commands
from uncial_app.gui.commands.corrections import correction_commands
from uncial_app.gui.commands.file import edit_commands, file_commands
from uncial_app.gui.commands.habits import habit_commands
from uncial_app.gui.commands.hands import hand_commands
from uncial_app.gui.commands.letter import letter_commands
from uncial_app.gui.commands.model import model_commands
from uncial_app.gui.commands.page import page_commands
from uncial_app.gui.commands.pen import pen_commands
from uncial_app.gui.commands.proofread import proofread_commands
from uncial_app.gui.commands.search import search_commands
from uncial_app.gui.commands.survey import survey_commands
from uncial_app.gui.commands.view import view_commands
from uncial_app.gui.docks.frame import LETTER, MATRIX, WHY
from uncial_app.gui.views.collate.view import CollateView
from uncial_app.gui.views.compare.view import CompareView
from uncial_app.gui.views.corrections.view import CorrectionsView
from uncial_app.gui.views.habits.view import HabitsView
from uncial_app.gui.views.hands.view import HandsView
from uncial_app.gui.views.letters.view import LettersView
from uncial_app.gui.views.model.view import ModelView
from uncial_app.gui.views.proofread.view import ProofreadView
from uncial_app.gui.views.search.view import SearchView
from uncial_app.gui.views.survey.view import SurveyView
from uncial_app.gui.views.transcribe.view import TranscribeView
from uncial_app.gui.workbench import View, Workbench

PAGE_TOOLS = (
    "photo ink binary classic | contrast loupe | dock-matrix dock-why | zoom-out fit zoom-in"
)
LINE_TOOLS = "contrast | dock-matrix dock-why | zoom-out zoom-in"
VIEWS = (
    View("Transcribe", TranscribeView, (letter_commands, page_commands), PAGE_TOOLS, ()),
    View("Proofread", ProofreadView, (proofread_commands,), LINE_TOOLS, (LETTER, MATRIX, WHY)),
    View("Letters", LettersView, tools="sketch"),
    View("Model", ModelView, (model_commands,)),
    View("Search", SearchView, (search_commands,)),
    View("Collate", CollateView, (collate_commands,)),
    View("Corrections", CorrectionsView, (correction_commands,)),
    View("Hands", HandsView, (hand_commands,)),
    View("Survey", SurveyView, (survey_commands,)),
    View("Habits", HabitsView, (habit_commands,), key="F12"),
    View("Compare", CompareView, (compare_commands,), key="Shift+F12"),
)


def project_commands(bench: Workbench) -> list[Command]:
    """Those that all views share, and each view's own."""
    own = (maker for view in VIEWS for maker in view.commands)
    makers = file_commands, edit_commands, view_commands, *own, pen_commands
    return [command for maker in makers for command in maker(bench)]
