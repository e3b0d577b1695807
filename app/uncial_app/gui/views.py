"""The table of views. A row gives a view its tab, its key, its button and its commands."""

from uncial_app.gui.collate.commands import collate_commands
from uncial_app.gui.collate.view import CollateView
from uncial_app.gui.corrections.commands import correction_commands
from uncial_app.gui.corrections.view import CorrectionsView
from uncial_app.gui.docks.frame import LETTER, MATRIX, WHY
from uncial_app.gui.hands.commands import hand_commands
from uncial_app.gui.hands.view import HandsView
from uncial_app.gui.letters.view import LettersView
from uncial_app.gui.model.commands import model_commands
from uncial_app.gui.model.view import ModelView
from uncial_app.gui.proofread.commands import proofread_commands
from uncial_app.gui.proofread.view import ProofreadView
from uncial_app.gui.search.commands import search_commands
from uncial_app.gui.search.view import SearchView
from uncial_app.gui.survey.commands import survey_commands
from uncial_app.gui.survey.view import SurveyView
from uncial_app.gui.transcribe.letter_commands import letter_commands
from uncial_app.gui.transcribe.page_commands import page_commands
from uncial_app.gui.transcribe.view import TranscribeView
from uncial_app.gui.workbench import View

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
)
