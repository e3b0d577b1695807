"""The model that classifies a strip as handwriting, print, picture or nothing, and its file: a zip
of plain arrays and one JSON document."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.classifiers.machine import Kernel, KernelMachine
from uncial.errors import UncialError
from uncial.files import read_bytes
from uncial.outputs import write_output
from uncial.progress import tick
from uncial.reading.archive import MOST_MEGABYTES, packed, unpacked
from uncial.survey.network import ImageClassifier
from uncial.survey.regions.cuts import cuts_of
from uncial.survey.regions.pieces import HEIGHT, NARROWEST
from uncial.survey.zones import ZoneKind

FORMAT, FORMAT_VERSION, SUFFIX = "uncial-regions", 2, ".uncial-regions"
SHIPPED = uncial_resources.MODELS / f"mixed{SUFFIX}"
METHODS = ("cuts", "cnn", "both")
KINDS = (ZoneKind.HANDWRITING, ZoneKind.PRINT, ZoneKind.PICTURE, ZoneKind.NOTHING)
HANDWRITING, PRINT, PICTURE, NOTHING = range(len(KINDS))
# The machine's outputs aim at 0 and 1; this makes log odds of them.
CUTS_GAIN = 5.0
CUTS_SHARE = 0.35


@dataclass(frozen=True, eq=False)
class RegionModel:
    """Classifies strips by an SVM on their line cuts, by a small network, or by both.

    A strip's features are its cuts and then the network's, less `centre` and over `spread`.

    `anchors` are features of strips that it was trained on. `correction` holds what a user taught:
    scores to add to those of the cuts, and then to those of the network.
    """

    network: ImageClassifier
    cuts: KernelMachine
    centre: Array
    spread: Array
    anchors: Array
    correction: KernelMachine | None = None
    provenance: dict[str, Any] = field(default_factory=dict)

    def features(self, strips: list[Array]) -> Array:
        """Return the standardized features of the `strips`, as (strips, features)."""
        rows = np.empty((len(strips), len(self.centre)), np.float32)
        for row, strip in zip(rows, strips, strict=True):
            row[:] = raw_features(strip, self.network)
        return (rows - self.centre) / self.spread

    def seen_by(self, method: str) -> slice:
        """Which of the features the method uses."""
        cuts = self.cuts.landmarks.shape[1]
        return {"cuts": slice(cuts), "cnn": slice(cuts, None), "both": slice(None)}[method]

    def scores(self, features: Array, method: str) -> Array:
        """Score rows of `features` by the `method`: cuts, cnn or both. Return log odds, (strips,
        kinds)."""
        if method not in METHODS:
            raise UncialError(f"The method must be one of {', '.join(METHODS)}, not {method!r}.")
        hidden = (features * self.spread + self.centre)[:, self.seen_by("cnn")]
        by_cuts = CUTS_GAIN * self.cuts(features[:, self.seen_by("cuts")])
        by_network = self.network.scores(hidden)
        if self.correction is not None:
            for_cuts, for_network = np.hsplit(self.correction(features), 2)
            by_cuts, by_network = by_cuts + for_cuts, by_network + for_network
        share = {"cuts": 1, "cnn": 0, "both": CUTS_SHARE}[method]
        return share * by_cuts + (1 - share) * by_network


def raw_features(strip: Array, network: ImageClassifier) -> Array:
    tick()
    return np.concatenate([cuts_of(strip), network.features(strip[None])[0]])


def save_regions(model: RegionModel, path: Path) -> None:
    network = model.network.network
    arrays = network.arrays("network.")
    arrays |= {"centre": model.centre, "spread": model.spread, "anchors": model.anchors}
    kernels = {}
    for name, machine in ("cuts", model.cuts), ("lessons", model.correction):
        if machine is not None:
            kernels[name] = machine.kernel
            arrays |= {f"{name}.{x}": getattr(machine, x) for x in ("landmarks", "weights", "bias")}
    header = {"format": FORMAT, "version": FORMAT_VERSION, "provenance": model.provenance}
    write_output(
        path, packed(header | {"kernels": kernels, "network": network.description()}, arrays)
    )


def load_regions(path: Path = SHIPPED) -> RegionModel:
    content = read_bytes(path, MOST_MEGABYTES)
    with unpacked(content, path, FORMAT, FORMAT_VERSION, "a model of regions") as (header, arrays):
        machines = {
            name: KernelMachine(
                Kernel(**kernel),
                arrays[f"{name}.landmarks"],
                arrays[f"{name}.weights"],
                arrays[f"{name}.bias"],
            )
            for name, kernel in header["kernels"].items()
        }
        model = RegionModel(
            ImageClassifier.from_file(header, arrays, "network."),
            machines["cuts"],
            arrays["centre"],
            arrays["spread"],
            arrays["anchors"],
            machines.get("lessons"),
            header["provenance"],
        )
        features = model.features([np.eye(HEIGHT, NARROWEST, dtype=np.float32)])
        scores = model.scores(np.vstack([features, model.anchors[:1]]), "both")
        if scores.shape != (2, len(KINDS)) or not np.isfinite(scores).all():
            raise ValueError("the arrays do not fit together")
    return model
