"""The table of views. A row gives a view its key, its button, its panels and its commands."""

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
from uncial_app.gui.docks.frame import LETTER, MATRIX, TEXT, WHY
from uncial_app.gui.views.collate.view import CollateView
from uncial_app.gui.views.compare.view import CompareView
from uncial_app.gui.views.corrections.view import CorrectionsView
from uncial_app.gui.views.habits.view import HabitsView
from uncial_app.gui.views.hands.view import HandsView
from uncial_app.gui.views.letters.view import LettersView
from uncial_app.gui.views.model.view import ModelView
from uncial_app.gui.views.pages.view import PagesView
from uncial_app.gui.views.proofread.view import ProofreadView
from uncial_app.gui.views.search.view import SearchView
from uncial_app.gui.views.survey.view import SurveyView
from uncial_app.gui.views.transcribe.view import TranscribeView
from uncial_app.gui.workbench import RESEARCH, View, Workbench

TURNING = "previous-page", "next-page", "|", "undo", "redo", "|"
PAGE_TOOLS = (
    *TURNING,
    *("photo", "ink", "binary", "|", "contrast", "loupe", "zoom-out", "fit", "zoom-in", "|"),
    *("doubtful", "panels", "export"),
)
LINE_TOOLS = (
    *TURNING,
    *("contrast", "zoom-out", "zoom-in", "|"),
    *("proofread Tab", "proofread Return", "panels", "export"),
)
VIEWS = (
    View("Pages", "F11", "", "The whole manuscript at a glance", PagesView, tools=("export-all",)),
    View(
        "Transcribe",
        "Ctrl+1",
        "Text",
        "The page, with a box round every letter",
        TranscribeView,
        (letter_commands, page_commands),
        PAGE_TOOLS,
        (LETTER, TEXT, MATRIX, WHY),
    ),
    View(
        "Proofread",
        "Ctrl+2",
        "Text",
        "Each line's photograph over its words",
        ProofreadView,
        (proofread_commands,),
        LINE_TOOLS,
        (LETTER, MATRIX, WHY),
    ),
    View(
        "Corrections",
        "Ctrl+7",
        "Text",
        "What the correctors changed",
        CorrectionsView,
        (correction_commands,),
        ("undo", "redo"),
    ),
    View(
        "Letters",
        "Ctrl+3",
        "Model",
        "All examples of one letter, side by side",
        LettersView,
        tools=("undo", "redo", "|", "sketch"),
    ),
    View(
        "Model",
        "Ctrl+4",
        "Model",
        "What it confuses, and how it sees a letter",
        ModelView,
        (model_commands,),
    ),
    View(
        "Search",
        "Ctrl+5",
        RESEARCH,
        "Find a word or a shape in the photographs",
        SearchView,
        (search_commands,),
    ),
    View(
        "Collate",
        "Ctrl+6",
        RESEARCH,
        "Compare the text with an edition and other witnesses",
        CollateView,
        (collate_commands,),
    ),
    View("Hands", "Ctrl+8", RESEARCH, "Tell the scribes apart", HandsView, (hand_commands,)),
    View(
        "Habits",
        "F12",
        RESEARCH,
        "Count a scribe's spellings, contractions and slips",
        HabitsView,
        (habit_commands,),
    ),
    View(
        "Compare",
        "Shift+F12",
        RESEARCH,
        "Reconcile your transcription with a colleague's",
        CompareView,
        (compare_commands,),
    ),
    View(
        "Survey",
        "Ctrl+9",
        None,
        "Sort a collection by script, and handwriting from print",
        SurveyView,
        (survey_commands,),
    ),
)


def project_commands(bench: Workbench) -> list[Command]:
    """Those that all views share, and each view's own."""
    own = (maker for view in VIEWS for maker in view.commands)
    makers = file_commands, edit_commands, view_commands, *own, pen_commands
    return [command for maker in makers for command in maker(bench)]
