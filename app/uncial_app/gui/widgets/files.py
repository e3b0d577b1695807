"""Asking for files and folders, starting where the scholar last was."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from uncial.formats.readers.registry import TEXT_SUFFIXES
from uncial.imaging.loader import IMAGE_SUFFIXES
from uncial_app.gui.widgets.memory import memory

IMAGES = f"Images and PDFs ({' '.join(f'*{x} *{x.upper()}' for x in sorted(IMAGE_SUFFIXES))})"
TRANSCRIPTIONS = f"Transcriptions and zips ({' '.join(f'*{x}' for x in TEXT_SUFFIXES)} *.zip)"
VERSIONS = (
    f"Projects and transcriptions (*.uncial *.zip {' '.join(f'*{x}' for x in TEXT_SUFFIXES)})"
)
TEXTS = "Text (*.txt)"


# Saving has a folder of its own, so that an export is not offered a place among the sources.
OPENING, SAVING = "folder", "saving-folder"


def _start(name: str = "", use: str = OPENING) -> str:
    return str(Path(str(memory().value(use, Path.home()))) / name)


def _noted(path: Path, use: str = OPENING) -> Path:
    memory().setValue(use, str(path.parent))
    return path


def ask_to_open(
    parent: QWidget, title: str, kinds: str, many: bool = False, folder: Path | None = None
) -> list[Path]:
    ask = QFileDialog.getOpenFileNames if many else QFileDialog.getOpenFileName
    hide = QFileDialog.Option.HideNameFilterDetails
    chosen = ask(parent, title, str(folder or _start()), f"{kinds};;All files (*)", options=hide)[0]
    return [
        _noted(Path(name)) for name in ([chosen] if isinstance(chosen, str) else chosen) if name
    ]


def ask_for_folder(parent: QWidget, title: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, _start())
    return _noted(Path(name)) if name else None


def ask_to_save(parent: QWidget, stem: str, kinds: dict[str, str]) -> Path | None:
    """Ask where to save a file. `kinds` names each suffix. The path always ends in one of them."""
    filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    suggestion = stem + next(iter(kinds)) if len(kinds) == 1 else stem
    name, chosen = QFileDialog.getSaveFileName(
        parent, "Save", _start(suggestion, SAVING), ";;".join(filters)
    )
    if not name:
        return None
    path = Path(name)
    if path.suffix.lower() not in kinds:
        # The dialog asked about replacing a file only under the name that was typed.
        path = Path(name + filters.get(chosen, next(iter(kinds))))
        if path.exists() and not may_replace(parent, "A file of that name exists already."):
            return None
    return _noted(path, SAVING)


def may_write(parent: QWidget, paths: list[Path]) -> bool:
    taken = sum(path.exists() for path in paths)
    return not taken or may_replace(parent, f"{taken} of the files exist there already.")


def may_replace(parent: QWidget, fact: str) -> bool:
    buttons = QMessageBox.StandardButton
    answer = QMessageBox.question(parent, "Replace?", f"{fact} Replace?", defaultButton=buttons.No)
    return answer == buttons.Yes
