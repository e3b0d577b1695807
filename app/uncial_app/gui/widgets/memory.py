"""What the window remembers from one day to the next."""

from pathlib import Path

from PySide6.QtCore import QSettings

MOST_RECENT = 8


def memory() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Uncial", "Uncial")


def recent_projects() -> list[Path]:
    paths = map(Path, str(memory().value("recent", "")).splitlines())
    return [path for path in paths if path.is_file()]


def note_recent(path: Path) -> None:
    paths = list(dict.fromkeys([path, *recent_projects()]))[:MOST_RECENT]
    memory().setValue("recent", "\n".join(map(str, paths)))
