"""Everything that belongs to one open project, wired together."""

from uncial.project.store import Project
from uncial_app.gui.state.by_hand import ByHand
from uncial_app.gui.state.collation import Collating
from uncial_app.gui.state.corrections import Corrections
from uncial_app.gui.state.eigen import Eigen
from uncial_app.gui.state.excerpts import Excerpts
from uncial_app.gui.state.exchange import Exchange
from uncial_app.gui.state.hands import Hands
from uncial_app.gui.state.lab import Lab
from uncial_app.gui.state.learner import Learner
from uncial_app.gui.state.next_steps import remind
from uncial_app.gui.state.reading import Reading
from uncial_app.gui.state.searching import Searching
from uncial_app.gui.state.session import Session
from uncial_app.gui.state.sketching import Sketching
from uncial_app.gui.state.surveying import Surveying
from uncial_app.gui.state.whole_project import WholeProject
from uncial_app.gui.state.words import Words
from uncial_app.gui.state.work import Post


class Desk:
    def __init__(self, project: Project, post: Post) -> None:
        self.session = Session(project, post)
        self.learner = Learner(self.session)
        self.reading = Reading(self.session, self.learner)
        self.by_hand = ByHand(self.session, self.learner, self.reading)
        self.corrections = Corrections(self.session, self.reading)
        self.whole = WholeProject(self.session, self.learner, self.reading)
        self.exchange = Exchange(self.session, self.learner, self.reading, self.whole)
        self.words = Words(self.session, self.learner)
        self.eigen = Eigen(self.session, self.reading)
        self.lab = Lab(self.session, self.learner)
        self.sketching = Sketching(self.session, self.learner)
        self.surveying = Surveying(self.session, self.learner)
        self.excerpts = Excerpts(self.session)
        self.searching = Searching(self.session, self.reading, self.whole)
        self.collating = Collating(self.session, self.learner)
        self.hands = Hands(self.session, self.whole)
        self.reading.opened.connect(lambda: remind(self.session))

    @property
    def is_idle(self) -> bool:
        return not self.session.work.is_busy()
