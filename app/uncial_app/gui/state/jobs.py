"""Every kind of background job: what it is called, where it runs, and what may end it."""

from dataclasses import dataclass
from enum import Enum, auto


class Lane(Enum):
    """Each lane is one thread, so that a long fit never delays the answer to a click."""

    PAGE = auto()
    LEARN = auto()
    VIEW = auto()
    BATCH = auto()
    DISK = auto()
    SAVE = auto()
    BACKUP = auto()
    LAB = auto()
    SEARCH = auto()
    PEN = auto()
    SURVEY = auto()
    PASSAGE = auto()
    DOUBTS = auto()
    MANUSCRIPT = auto()
    MATRIX = auto()


class Policy(Enum):
    # The program asked for it, and a newer request takes its place.
    LATEST = auto()
    # The same, but it answers the scholar's question or takes long, so it can be stopped.
    STOPPABLE = auto()
    # The scholar asked for it. It waits its turn, and ends only when it is done or they stop it.
    QUEUED = auto()
    # The same, but it is short and holds what they typed or drew, so closing waits for it.
    AWAITED = auto()


@dataclass(frozen=True, eq=False)
class Job:
    """A kind of job. If it has `words`, the status line shows them while it runs."""

    lane: Lane
    policy: Policy = Policy.LATEST
    words: str = ""

    @property
    def is_queued(self) -> bool:
        return self.policy in (Policy.QUEUED, Policy.AWAITED)


# What the scholar asks for. Within a lane, each sees the results of those before it.
RECEIVE = Job(Lane.BATCH, Policy.QUEUED, "Opening files")
IMPORT = Job(Lane.BATCH, Policy.QUEUED, "Importing")
EXPORT = Job(Lane.BATCH, Policy.QUEUED, "Exporting")
READ_PAGES = Job(Lane.BATCH, Policy.QUEUED, "Reading the pages")
FIND_IMAGES = Job(Lane.BATCH, Policy.QUEUED, "Looking for the images")
ROUTE = Job(Lane.BATCH, Policy.QUEUED, "Sending pages to projects")
MERGE = Job(Lane.BATCH, Policy.QUEUED, "Merging")
SAVE_FILE = Job(Lane.DISK, Policy.QUEUED, "Saving a file")
LOAD_MODEL = Job(Lane.DISK, Policy.QUEUED, "Loading a model")
LOAD_CORPUS = Job(Lane.DISK, Policy.QUEUED, "Learning context from a text")
SAY_PASSAGE = Job(Lane.SEARCH, Policy.AWAITED, "Looking up the passage")
KEEP_EDITION = Job(Lane.DISK, Policy.QUEUED, "Keeping the edition")
LEARN_MANUSCRIPT = Job(Lane.MANUSCRIPT, Policy.QUEUED, "Learning the manuscript")
LEARN_SCRIPTS = Job(Lane.SURVEY, Policy.QUEUED, "Learning the scripts")
ACCEPT_AGREEING = Job(Lane.LAB, Policy.QUEUED, "Accepting the letters that agree")
TUNE = Job(Lane.LAB, Policy.QUEUED, "Finding the best settings")
STUDY = Job(Lane.LAB, Policy.QUEUED, "Running the study")
PASTE = Job(Lane.PAGE, Policy.AWAITED, "Aligning the transcription")
FIND_LINES = Job(Lane.PAGE, Policy.AWAITED, "Finding the lines")
DRAW_CORRECTION = Job(Lane.VIEW, Policy.AWAITED, "Reading the correction")
SAVE_DRAWINGS = Job(Lane.PEN, Policy.AWAITED, "Keeping the drawings")

# The open page.
OPEN = Job(Lane.PAGE, words="Opening the image")
TURN = Job(Lane.PAGE)
READ = Job(Lane.PAGE, words="Reading")
STORE = Job(Lane.PAGE)
BINARIZE = Job(Lane.VIEW, words="Binarizing")
PICK_INK = Job(Lane.VIEW)
INK = Job(Lane.VIEW)
WORDS = Job(Lane.PASSAGE)
EIGEN = Job(Lane.VIEW)
WHY = Job(Lane.LAB)
CLASSIC = Job(Lane.LAB, Policy.STOPPABLE, "Reading by the classic route")

# The model.
LEARN = Job(Lane.LEARN, Policy.STOPPABLE, "Learning")
JUDGE = Job(Lane.LEARN)
COUNT_CONFUSIONS = Job(Lane.MATRIX)
SELF_TEACH = Job(Lane.LAB, Policy.STOPPABLE, "Learning this hand")

# The project's file.
SAVE = Job(Lane.SAVE)
BACK_UP = Job(Lane.BACKUP)
LIST_BACKUPS = Job(Lane.PAGE)

# The views' answers.
LETTERS = Job(Lane.VIEW, Policy.STOPPABLE, "Collecting the letters")
SEARCH = Job(Lane.SEARCH, Policy.STOPPABLE, "Searching")
COLLATE = Job(Lane.LAB, Policy.STOPPABLE, "Collating")
ADD_WITNESSES = Job(Lane.LAB, Policy.QUEUED, "Reading the witnesses")
AGREEMENT = Job(Lane.LAB, Policy.LATEST, "Counting the witnesses' agreement")
COUNT_HABITS = Job(Lane.LAB, Policy.STOPPABLE, "Counting the habits")
IDENTIFY = Job(Lane.SEARCH, Policy.LATEST, "Looking for the passage")
COMPARE_HANDS = Job(Lane.LAB, Policy.STOPPABLE, "Comparing the hands")
SURVEY = Job(Lane.SURVEY, Policy.STOPPABLE, "Surveying")
SEEK_CORRECTIONS = Job(Lane.LAB, Policy.STOPPABLE, "Looking for corrections")
LIST_DIFFERENCES = Job(Lane.SEARCH)
COUNT_CHECKS = Job(Lane.SEARCH)
ATTRIBUTE = Job(Lane.VIEW)
DOUBTFUL_LINES = Job(Lane.DOUBTS)
COUNT_PAGES = Job(Lane.DOUBTS)
LOAD_SURVEYS = Job(Lane.SURVEY)
PASSAGE = Job(Lane.PASSAGE)
RECOGNISE_DRAWING = Job(Lane.PEN)

# Pictures, and what a dialog shows.
BASIS_PICTURES = Job(Lane.VIEW)
CELL_LETTERS = Job(Lane.VIEW)
CORRECTION_PHOTO = Job(Lane.VIEW)
EDITION_PREVIEW = Job(Lane.VIEW)
EXCERPTS = Job(Lane.VIEW)
HAND_FIGURE = Job(Lane.VIEW)
HAND_PLATE = Job(Lane.LAB, Policy.STOPPABLE, "Making the plate")
LINE_PHOTOS = Job(Lane.VIEW)
LIST_PAGES = Job(Lane.VIEW)
PRINT_PREVIEW = Job(Lane.VIEW)
SURVEY_PREVIEW = Job(Lane.VIEW)
THUMBNAIL = Job(Lane.VIEW)
