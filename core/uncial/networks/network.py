"""A network: its operations, weights and provenance, and the one way of running it."""

import io
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from uncial.arrays import Array
from uncial.errors import FileError
from uncial.networks.convolution import convolve
from uncial.networks.operations import (
    ADD,
    CONVOLVE,
    INPUT,
    RESHAPINGS,
    Operation,
    UnknownOperation,
)
from uncial.progress import tick

# Does a convolution's work on its input.
Convolver = Callable[[Operation, Array], Array]


@dataclass(frozen=True, eq=False)
class Network:
    """`operations` run in order. `weights` has NAME.kernel (rows, columns, in, out) and NAME.bias
    (out,) for each convolution, and nothing else. `provenance` says what it learned from, and
    `outputs` name the channels of its result, where they have names."""

    operations: tuple[Operation, ...]
    weights: dict[str, Array]
    provenance: dict[str, Any] = field(default_factory=dict)
    outputs: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        known = {INPUT}
        for operation in self.operations:
            if operation.name in known or not known.issuperset(operation.inputs):
                raise ValueError(f"{operation.name} is out of order")
            known.add(operation.name)
        wanted = {f"{x.name}.{part}" for x in self.convolutions for part in ("kernel", "bias")}
        if wanted != self.weights.keys():
            raise ValueError("the weights are not those of the operations")

    @property
    def convolutions(self) -> list[Operation]:
        return [x for x in self.operations if x.kind == CONVOLVE]

    def __call__(self, images: Array, threads: int = 1) -> Array:
        """Run the network on float32 `images`, (n, height, width, channels), on so many
        `threads`."""
        return self.results(images, [self.operations[-1].name], threads)[0]

    def results(self, images: Array, names: Sequence[str], threads: int = 1) -> list[Array]:
        """Run `images` on so many `threads`, only as far as the operations with these `names`, and
        return those operations' results."""
        values = self.run(images, names, lambda x, given: self.convolved(x, given, threads))
        return [values[name] for name in names]

    def run(self, images: Array, kept: Sequence[str], convolver: Convolver) -> dict[str, Array]:
        """The results that are `kept`, by name. Others are freed as soon as they have served."""
        last = max(at for at, x in enumerate(self.operations) if x.name in kept)
        operations, values = self.operations[: last + 1], {INPUT: images}
        for at, operation in enumerate(operations, 1):
            tick()
            given = [values[name] for name in operation.inputs]
            if operation.kind == CONVOLVE:
                values[operation.name] = convolver(operation, given[0])
            elif operation.kind == ADD:
                values[operation.name] = given[0] + given[1]
            else:
                values[operation.name] = RESHAPINGS[operation.kind].forward(given[0])
            needed = {*kept, *(name for later in operations[at:] for name in later.inputs)}
            values = {name: value for name, value in values.items() if name in needed}
        return values

    def convolved(self, operation: Operation, images: Array, threads: int = 1) -> Array:
        kernel, bias = (self.weights[f"{operation.name}.{x}"] for x in ("kernel", "bias"))
        stride, dilation = operation.stride, operation.dilation
        return convolve(images, kernel, stride, dilation, bias, operation.rectified, threads)

    def rounded(self) -> "Network":
        """Round the kernels to half precision, which serves as well in half the room."""
        weights = {
            name: x.astype(np.float16).astype(np.float32) if x.ndim > 1 else x
            for name, x in self.weights.items()
        }
        return replace(self, weights=weights)

    def description(self) -> dict[str, Any]:
        """All but the weights, for JSON."""
        operations = list(map(asdict, self.operations))
        return {"operations": operations, "provenance": self.provenance, "outputs": self.outputs}

    def arrays(self, prefix: str = "") -> dict[str, Array]:
        """The weights for a file, each as small as it can be without changing."""
        halves = {name: x.astype(np.float16) for name, x in self.weights.items()}
        return {
            prefix + name: halves[name] if np.array_equal(halves[name], x) else x
            for name, x in self.weights.items()
        }

    @classmethod
    def from_data(
        cls, description: Mapping[str, Any], arrays: Mapping[str, Array], prefix: str = ""
    ) -> "Network":
        """The reverse of `description` and `arrays`. Raises UnknownOperation, or ValueError if the
        weights are not exactly those of the operations."""
        operations = (
            Operation(**{**x, "inputs": tuple(x["inputs"]), "stride": tuple(x["stride"])})
            for x in description["operations"]
        )
        weights = {
            name.removeprefix(prefix): arrays[name].astype(np.float32)
            for name in arrays
            if name.startswith(prefix)
        }
        provenance, outputs = dict(description["provenance"]), tuple(description["outputs"])
        return cls(tuple(operations), weights, provenance, outputs)


def network_to_bytes(network: Network) -> bytes:
    """An .npz file of the weights, with the description as JSON among them."""
    text = json.dumps(network.description(), ensure_ascii=False).encode()
    arrays: dict[str, Any] = network.arrays("weights.")
    np.savez(buffer := io.BytesIO(), description=np.frombuffer(text, np.uint8), **arrays)
    return buffer.getvalue()


@cache
def load_network(path: Path) -> Network:
    """Load the network at `path`, a file of `network_to_bytes`. It is read only once."""
    arrays = shipped_arrays(path)
    try:
        return Network.from_data(json.loads(arrays["description"].tobytes()), arrays, "weights.")
    except UnknownOperation as error:
        raise FileError(path, unknown_operation(error)) from error
    except (KeyError, TypeError, ValueError) as error:
        raise FileError(path, "it is not a network, or it is damaged") from error


def unknown_operation(error: UnknownOperation) -> str:
    """Word why a file with this `error` is refused, as the cause of a FileError."""
    return f"its network has an operation that this version does not know: {error.args[0]!r}"


@cache
def shipped_arrays(path: Path) -> dict[str, Array]:
    """Load the arrays of the shipped .npz file at `path`. They are shared, so change none."""
    from zipfile import BadZipFile

    try:
        with np.load(path, allow_pickle=False) as stored:
            return dict(stored)
    except (BadZipFile, EOFError, OSError, ValueError) as error:
        raise FileError(path, "it is missing or damaged; install Uncial again") from error
