"""What the window remembers from one day to the next."""

from pathlib import Path

from PySide6.QtCore import QSettings

MOST_RECENT = 8


def memory() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Uncial", "Uncial")


def recent_projects() -> list[Path]:
    """The latest first. Some may be gone: no disk is asked, since one may be slow to answer."""
    return [Path(line) for line in str(memory().value("recent", "")).splitlines()]


def note_recent(path: Path) -> None:
    _keep_recent(list(dict.fromkeys([path, *recent_projects()]))[:MOST_RECENT])


def forget_recent(path: Path) -> None:
    _keep_recent([other for other in recent_projects() if other != path])


def _keep_recent(paths: list[Path]) -> None:
    memory().setValue("recent", "\n".join(map(str, paths)))
