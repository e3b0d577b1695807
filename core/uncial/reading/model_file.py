"""The model file: a zip of plain arrays and one JSON document. docs/formats.md describes it."""

from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.classifiers.machine import Kernel, KernelMachine
from uncial.document.alphabet import DEFAULT_ALPHABET, Alphabet
from uncial.features.network import network_of_format_2
from uncial.features.strip_features import GRADIENTS, StripFeatures
from uncial.files import read_bytes, safe_stem
from uncial.layout.strips import STRIP_HEIGHT
from uncial.networks.network import Network
from uncial.outputs import write_output
from uncial.reading.archive import MOST_MEGABYTES, packed, unpacked
from uncial.reading.crops import CROP_SIDE
from uncial.reading.language import LanguageModel, runs_of_tree
from uncial.reading.marks.ink import scan_marks
from uncial.reading.model import FIRST_LABEL, SHAPE_WIDTH, Basis, DecoderConstants, Model

FORMAT = "uncial-model"
FORMAT_VERSION = 3
SUFFIX = ".uncial-model"
STARTER = "starter"


def starter_path(name: str = DEFAULT_ALPHABET) -> Path:
    """Return the file of the shipped model of this `name`: an alphabet's, or ALPHABET.KIND."""
    return uncial_resources.MODELS / f"{safe_stem(name)}{SUFFIX}"


def starters_for(alphabet: Alphabet) -> list[str]:
    """List the names of the shipped models of an `alphabet`, the usual one first."""
    names = sorted(path.stem for path in uncial_resources.MODELS.glob(f"*{SUFFIX}"))
    return [name for name in names if alphabet.name in (name, name.partition(".")[0])]


def model_path(path: Path | str) -> Path:
    """Resolve a `path` that may be "starter" or "starter:NAME" to the shipped file."""
    if path == STARTER:
        return starter_path()
    prefix, _, name = str(path).partition(":")
    return (
        starter_path(name) if prefix == STARTER and name and not Path(path).exists() else Path(path)
    )


def load_model(path: Path | str = STARTER) -> Model:
    """Open a model, for `read`, `export` or `train`.

    Args:
        path: A file that `save_model`, `uncial train` or the window wrote, or "starter" for the
            shipped model of Greek uncial, or "starter:NAME" for another, such as "starter:coptic".

    Raises:
        UncialError: If the file is missing, damaged, no model, or from a newer version.
    """
    path = model_path(path)
    return model_from_bytes(read_bytes(path, MOST_MEGABYTES), path)


def save_model(model: Model, path: Path | str) -> None:
    """Write a model to a file of plain arrays, which is safe to pass on.

    Args:
        model: From `train` or `load_model`.
        path: By custom it ends in ".uncial-model". A file that exists is replaced in one step.

    Raises:
        UncialError: If the file cannot be written.
    """
    write_output(Path(path), model_to_bytes(model))


def model_to_bytes(model: Model) -> bytes:
    """Make the content of a `model`'s file."""
    arrays = {"widths": model.widths, "shapes": model.shapes, "counts": model.counts}
    arrays["resemblances"] = model.resemblances
    if model.mark_weights.size:
        arrays["mark_weights"] = model.mark_weights

    def store(prefix: str, part: Any) -> dict[str, Any]:
        """File a dataclass's arrays under `prefix`, and return the rest of it."""
        values = {entry.name: getattr(part, entry.name) for entry in fields(part)}
        arrays.update({f"{prefix}.{k}": v for k, v in values.items() if isinstance(v, np.ndarray)})
        if values.get("gate"):
            values["gate"] = store(f"{prefix}.gate", values["gate"])
        return {k: v for k, v in values.items() if not isinstance(v, np.ndarray)}

    features = model.basis.features
    arrays |= features.network.arrays("network.") if features.network else {}
    arrays |= {f"confidence.{name}": layer for name, layer in model.confidence.items()}
    header: dict[str, Any] = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "alphabet": model.alphabet.as_data(),
        "labels": model.labels,
        "basis": {**store("basis", model.basis), "features": features.name},
        "network": features.network and features.network.description(),
        "decoder": model.decoder,
        "machines": [store(f"machine{i}", machine) for i, machine in enumerate(model.machines)],
        "language": model.language and store("language", model.language),
        "held_out": [[*pair, count] for pair, count in model.held_out.items()],
        "provenance": model.provenance,
    }
    if model.language:
        del arrays["language.runs"]
        arrays |= {f"language.{name}": x for name, x in model.language.as_tree().items()}
    if model.letter_classifier:
        from uncial.classifiers.serialization import serialize

        header["namer"] = serialize(model.letter_classifier, arrays, "namer")
    return packed(header, arrays)


def model_from_bytes(content: bytes, path: Path) -> Model:
    """Rebuild and check a model from a file's `content`. A FileError names this `path`."""
    with unpacked(content, path, FORMAT, FORMAT_VERSION, "an Uncial model") as (header, arrays):
        model = _assembled(header, arrays)
        _check(model, arrays)
    return model


def _assembled(header: dict[str, Any], arrays: dict[str, Array]) -> Model:
    def under(prefix: str) -> dict[str, Any]:
        return {
            k.rpartition(".")[2]: v for k, v in arrays.items() if k.rpartition(".")[0] == prefix
        }

    def machine(prefix: str, entry: dict[str, Any]) -> KernelMachine:
        gate = machine(f"{prefix}.gate", entry["gate"]) if entry.get("gate") else None
        kernel, dead_zone = Kernel(**entry["kernel"]), float(entry.get("dead_zone", 0))
        return KernelMachine(kernel, gate=gate, dead_zone=dead_zone, **under(prefix))

    letter_classifier = None
    if "namer" in header:
        from uncial.classifiers.serialization import deserialize

        letter_classifier = deserialize(header["namer"], arrays)
    network = None
    if header["version"] < 3 and under("network"):
        network = network_of_format_2(under("network"))
    elif header.get("network"):
        network = Network.from_data(header["network"], arrays, "network.")
    features = StripFeatures(header["basis"].get("features", GRADIENTS), network)
    decoder = {name: float(value) for name, value in header.get("decoder", {}).items()}
    if header["version"] < 3:
        decoder["hopeless_end"] = 1.0
    return Model(
        Alphabet.from_data(header["alphabet"]),
        tuple(header["labels"]),
        Basis(**under("basis"), features=features),
        tuple(machine(f"machine{i}", entry) for i, entry in enumerate(header["machines"])),
        arrays["widths"],
        arrays["shapes"],
        arrays["counts"],
        header["language"] and _language(header["language"], under("language")),
        {(label, read): count for label, read, count in header["held_out"]},
        dict(header["provenance"]),
        letter_classifier,
        DecoderConstants(**decoder),
        under("confidence"),
        arrays.get("resemblances", np.zeros((0, 0), np.float32)),
        arrays.get("mark_weights", np.zeros((0, 0), np.float32)),
    )


def _language(entry: dict[str, Any], arrays: dict[str, Any]) -> LanguageModel:
    letters = tuple(entry["letters"])
    # Formats 1 and 2 held the runs themselves.
    if "runs" not in arrays:
        arrays["runs"] = runs_of_tree(arrays.pop("digits"), arrays.pop("branches"), len(letters))
    abbreviations = {str(run): int(count) for run, count in entry["abbreviations"].items()}
    return LanguageModel(letters, entry["order"], abbreviations=abbreviations, **arrays)


def _check(model: Model, arrays: dict[str, Array]) -> None:
    """Raise now, rather than in the middle of a page, if the parts do not fit together."""
    model.scan(np.zeros((STRIP_HEIGHT, SHAPE_WIDTH), np.float32))
    if len(model.mark_weights):
        scan_marks([np.zeros((STRIP_HEIGHT, SHAPE_WIDTH), np.float32)])[0].taught(
            model.mark_weights
        )
    if model.letter_classifier:
        model.letter_classifier.predict(np.zeros((1, CROP_SIDE, CROP_SIDE), np.float32))
    count = len(model.labels)
    if not (
        all(np.isfinite(array).all() for array in arrays.values())
        and len(model.machines[-1].bias) == FIRST_LABEL + count
        and model.shapes.shape == (count, STRIP_HEIGHT, SHAPE_WIDTH)
        and model.widths.shape == model.counts.shape == (count,)
        and model.resemblances.shape == (min(len(model.resemblances), count),) * 2
        and model.widths.min() > 0
        and (model.language is None or model.language.is_consistent())
    ):
        raise ValueError("the arrays do not fit together")
