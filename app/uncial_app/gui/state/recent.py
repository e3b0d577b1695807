"""What the first screen knows of the recent projects."""

import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from pathlib import Path

from uncial.arrays import Array
from uncial.errors import Cancelled, FileError
from uncial.progress import tick, ticking
from uncial.project.database import DamagedProject
from uncial.project.soundness import NewerProject
from uncial.project.summary import ProjectSummary, summary_of
from uncial.project.thumbnails import thumbnail
from uncial_app.failures import log

_THREAD = "recent project"


class RecentProject:
    """Its fields are filled in by a thread of its own. That is no lane of `Work`, since a disk that
    never answers must hold up neither the other projects nor the closing of the window.

    Attributes:
        summary: None until it is known, or if there is `trouble`.
        trouble: In a few short lines, why there is no summary.
        saved: The day on which the file was last written.
        picture: Of its cover, as uint8 RGB.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.summary: ProjectSummary | None = None
        self.trouble = ""
        self.saved: date | None = None
        self.picture: Array | None = None
        self.is_done = self._is_cancelled = False

    def look(self, picture_side: int) -> None:
        threading.Thread(target=self._look, args=(picture_side,), name=_THREAD, daemon=True).start()

    def cancel(self) -> None:
        self._is_cancelled = True

    def _look(self, side: int) -> None:
        try:
            with ticking(self._stop_if_cancelled, 0, ""):
                self.saved = date.fromtimestamp(self.path.stat().st_mtime)
                self.summary = summary = summary_of(self.path)
                tick()
                if cover := summary.cover:
                    with suppress(FileError):
                        self.picture = thumbnail(
                            self.path, cover.id, cover.image, summary.framing, side
                        )
        except Cancelled:
            pass
        except (FileError, OSError) as error:
            self.trouble = _in_words(error)
        except Exception as error:
            log.error("unexpected failure", exc_info=error)
            self.trouble = _in_words(error)
        finally:
            self.is_done = True

    def _stop_if_cancelled(self, *_: object) -> None:
        if self._is_cancelled:
            raise Cancelled


def _in_words(error: Exception) -> str:
    kinds: Iterable[tuple[type[Exception], str]] = (
        (FileNotFoundError, "not found: moved, or\nits disk is not there"),
        (DamagedProject, "damaged: open it\nto look for a backup"),
        (NewerProject, "saved by a newer\nversion of Uncial"),
        (OSError, "cannot be reached"),
    )
    return next((words for kind, words in kinds if isinstance(error, kind)), "progress not known")


def wait_for_looks(seconds: float) -> None:
    """Give the threads that long, at most, to end."""
    deadline = time.monotonic() + seconds
    for thread in threading.enumerate():
        if thread.name == _THREAD:
            thread.join(max(0, deadline - time.monotonic()))
