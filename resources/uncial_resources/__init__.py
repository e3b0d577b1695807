"""Where the shipped alphabets and models are."""

from pathlib import Path

ALPHABETS = Path(__file__).parent / "alphabets"
MODELS = Path(__file__).parent / "models"
CREDITS = Path(__file__).parent / "CREDITS.md"
ICON = Path(__file__).parent / "icon.svg"
ICONS = Path(__file__).parent / "icons"
WELCOME_PICTURE = Path(__file__).parent / "welcome.jpg"
STYLE_SHEET = Path(__file__).parent / "style.qss"
ENGLISH_WORDS = MODELS / "english-word-counts.txt"
BOOKS = Path(__file__).parent / "books.tsv"
