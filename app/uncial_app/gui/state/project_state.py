"""What all the views of one open project share, wired together."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from uncial.project.store import Project
from uncial_app.gui.state.by_hand import ByHand
from uncial_app.gui.state.editing import Editing
from uncial_app.gui.state.eigen import Eigen
from uncial_app.gui.state.excerpts import Excerpts
from uncial_app.gui.state.exchange import Exchange
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.manuscript import ManuscriptLearning
from uncial_app.gui.state.next_steps import remind
from uncial_app.gui.state.passages import Passages
from uncial_app.gui.state.reading import PageReading
from uncial_app.gui.state.self_teaching import SelfTeaching
from uncial_app.gui.state.session import Session
from uncial_app.gui.state.whole_project import WholeProject
from uncial_app.gui.state.words import Words
from uncial_app.gui.state.work import Post

Tool = TypeVar("Tool")


class ProjectState:
    """Everything that a view needs of an open project, with no Qt.

    Args:
        project: Opened for writing. Closing the `session` closes it.
        post: Runs a function on the interface thread soon, when called from any thread.
    """

    def __init__(self, project: Project, post: Post) -> None:
        self.session = Session(project, post)
        self.learner = Learner(self.session)
        self.reading = PageReading(self.session, self.learner)
        self.whole = WholeProject(self.session, self.learner, self.reading)
        self.manuscript = ManuscriptLearning(self.session, self.learner, self.reading, self.whole)
        self.self_teaching = SelfTeaching(self.session, self.learner, self.reading, self.manuscript)
        self.by_hand = ByHand(self.session, self.learner, self.reading)
        self.exchange = Exchange(self.session, self.learner, self.reading, self.whole)
        self.eigen = Eigen(self.session, self.reading)
        self.excerpts = Excerpts(self.session)
        self.passages = Passages(self.session)
        self.words = Words(self.session, self.learner, self.passages)
        self.editing = Editing(self.session, self.reading, self.words)
        self._tools: dict[object, Any] = {}
        self.reading.opened.connect(lambda: remind(self.session))

    def tool(self, kind: Callable[["ProjectState"], Tool]) -> Tool:
        """A view's own state. There is one of each kind, made when it is first asked for."""
        if kind not in self._tools:
            self._tools[kind] = kind(self)
        return cast(Tool, self._tools[kind])

    @property
    def is_idle(self) -> bool:
        return not self.session.work.is_busy()
