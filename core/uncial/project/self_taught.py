"""What a project's base model has learned of its hand without labels."""

import io
import zlib
from collections.abc import Sequence
from dataclasses import astuple, replace
from typing import Any, NamedTuple
from zipfile import BadZipFile

import numpy as np

from uncial.classifiers.machine import Kernel, KernelMachine
from uncial.project.store import Project
from uncial.reading.model import Model

NAME = "self-taught"


class Teaching(NamedTuple):
    """The ids of the `pages` that taught, and a mark of the `base` model that was taught. In
    earlier releases an `edition` may have chosen the letters."""

    pages: Sequence[int] = ()
    edition: str = ""
    base: int = 0


def _mark(base: Model) -> int:
    return zlib.crc32(base.machines[-1].weights.tobytes())


def teaching_of(project: Project, base: Model) -> Teaching:
    """Read how a `project`'s `base` model taught itself; empty, if it was another that did."""
    found = Teaching(*project.preference(NAME, ()))
    return found if found.base == _mark(base) else Teaching()


def outdated_edition(project: Project, base: Model) -> str:
    """The name of an edition that taught another base model, such as an earlier starter."""
    found = Teaching(*project.preference(NAME, ()))
    return found.edition if found.base != _mark(base) else ""


def keep(project: Project, base: Model, taught: Model, pages: Sequence[int]) -> None:
    machine = taught.machines[-1]
    arrays: dict[str, Any] = {x: getattr(machine, x) for x in ("landmarks", "weights", "bias")}
    gamma = astuple(machine.kernel)[1]
    np.savez(buffer := io.BytesIO(), widths=taught.widths, gamma=gamma, **arrays)
    project.set_preferences({NAME: Teaching(pages, "", _mark(base))}, {NAME: buffer.getvalue()})


def forget(project: Project) -> None:
    project.set_preferences({NAME: ()}, {NAME: b""})


def with_self_taught(project: Project, base: Model) -> Model:
    if not teaching_of(project, base).pages:
        return base
    try:
        with np.load(io.BytesIO(project.resource(NAME))) as stored:
            parts = (stored[name] for name in ("landmarks", "weights", "bias"))
            machine = KernelMachine(Kernel("rbf", float(stored["gamma"])), *parts)
            return replace(base, machines=(*base.machines, machine), widths=stored["widths"])
    except (BadZipFile, EOFError, KeyError, ValueError):
        return base
