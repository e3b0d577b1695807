"""A project's choices, with the defaults for those never made."""

import zlib
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from uncial.classifiers.method import Method
from uncial.document.alphabet import Alphabet, load_alphabet
from uncial.imaging.binarize import Binarization
from uncial.progress import Progress, silent
from uncial.project.database import explained
from uncial.project.learned import with_learned
from uncial.project.store import Project
from uncial.reading.decode import DEFAULT_CONTEXT
from uncial.reading.model import Model
from uncial.reading.model_file import load_model, model_from_bytes, starter_path

STARTER, OWN, NOTHING = "starter", "own", "nothing"


@dataclass(frozen=True)
class Choices:
    """`base` is what the scholar's labels build on: the alphabet's STARTER model or another
    "starter:NAME", a model of their OWN that the project holds, or NOTHING.
    `training` overrides the usual settings.
    A `method` labels the letters in the model's place. `corpus` names the text, held in the
    project, that context is learned from."""

    alphabet: Alphabet = field(default_factory=load_alphabet)
    base: str = STARTER
    context: float = DEFAULT_CONTEXT
    binarization: Binarization = field(default_factory=Binarization)
    training: dict[str, Any] = field(default_factory=dict)
    method: Method | None = None
    corpus: str = ""
    is_self_teaching: bool = True

    @classmethod
    def of(cls, project: Project) -> "Choices":
        """Read a `project`'s choices."""
        stored = project.preference("choices")
        if stored is None:
            return cls()
        with explained(project.path):
            stored["alphabet"] = Alphabet.from_data(stored["alphabet"])
            stored["binarization"] = Binarization(**stored["binarization"])
            stored["method"] = stored.get("method") and Method.from_data(stored["method"])
            return cls(**stored)

    def save(self, project: Project, **held: bytes) -> None:
        """Store them in a `project`. `held` has the `model` or `corpus` that they name, if new."""
        project.set_preferences({"choices": asdict(self)}, held)


def base_key(project: Project, choices: Choices) -> str:
    """Make a key that tells apart the models that a `project`'s `choices` may give it."""
    mark = zlib.crc32(project.resource("model")) if choices.base == OWN else 0
    return f"{choices.base} {choices.alphabet.name} {mark}"


def given_model(project: Project, choices: Choices) -> Model | None:
    """Load the starter or the own model that a `project`'s `choices` name, as it came.

    There is none if they name none, or if the alphabet lacks most of the starter's labels.
    """
    starter = starter_path(choices.base.partition(":")[2] or choices.alphabet.name)
    if choices.base == OWN:
        model = model_from_bytes(project.resource("model"), Path(f"{project.path} (its model)"))
    elif choices.base.startswith(STARTER) and starter.is_file():
        model = load_model(starter)
        # The scholar's own alphabet may have a shipped one's name, and other labels.
        if 2 * sum(label in choices.alphabet for label in model.labels) < len(model.labels):
            return None
    else:
        return None
    return replace(model, alphabet=choices.alphabet)


def base_model(project: Project, choices: Choices, progress: Progress = silent) -> Model | None:
    """Load the model that a `project`'s labels build on, by its `choices`.

    That is the `given_model`, or what it has learned of the manuscript. If the choices have other
    training settings it is distilled to those, which reports to `progress`.
    """
    if (model := given_model(project, choices)) is None:
        return None
    model = with_learned(project, base_key(project, choices), model)
    if choices.training:
        from uncial.learning.distil import distil_model

        model = distil_model(model, choices.training, progress)
    return replace(model, alphabet=choices.alphabet)
