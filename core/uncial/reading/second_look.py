"""A second opinion on a hard Greek page, from a network that learned worn and broken lines alone.
It looks at each line in several sizes, and tells Greek from other scripts. packaging/build_worn.py
makes its weights."""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

import cv2
import numpy as np

import uncial_resources
from uncial.arrays import Array
from uncial.document.page import Glyph
from uncial.features.network import HEAD, NO_LETTER, STRIDE, along_strips
from uncial.features.windows import STEP, filled_in, stop_count
from uncial.layout.strips import MIDDLE, STRIP_HEIGHT
from uncial.networks.losses import softmax
from uncial.networks.network import load_network, shipped_arrays
from uncial.progress import tick
from uncial.reading.legibility import legibility
from uncial.reading.line_image import LineImage, score
from uncial.reading.model import FIRST_LABEL, TYPICAL_WIDTH, Model

WEIGHTS = uncial_resources.MODELS / "worn.npz"
CONFIDENCE = uncial_resources.MODELS / "worn-confidence.npz"
# The scores of worn letters are lower and more even than the decoder is used to.
DECODER = {"floor": 0.02, "bonus": 0.9, "faintest_peak": 0.04, "rival_share": 0.05}
# Added to the log odds of an error. Real wear is worse than drawn, and a model that has learned
# from the page itself is too sure of it.
DOUBT, DOUBT_ONCE_TAUGHT = 0.2, 0.7
# Legibility below which a page is hard; and the same for a page whose strips are together no longer
# than so many pixels, on which a second look costs little.
HARD, HARD_IF_SHORT, SHORT = 0.42, 0.56, 25_000
# The second look's share in the scores, beside the starter's.
SECOND_LOOK_WEIGHT = 0.7
# A stretch is blank if it is longer than this many letters, and less than this share are seen.
LONG, BLANK = 5, 0.25
# The chances of one letter, added up over the stops around it.
ONE_LETTER = 3.1
# A view counts for e times as much if it is surer by this.
SURER = 1 / 30
# The share of the letters seen that are not Greek, in another script; and the least sureness in
# what is like any writing.
FOREIGN_SHARE, LEAST_SURENESS = 0.12, 0.16
# The sizes at which a page's letters are tried, and what each is handicapped by for its logarithm:
# small letters look surer than they are.
SIZES, SMALL_BIAS = (0.7, 0.8, 0.9, 1.0, 1.12, 1.25, 1.4), 0.1
# The network's outputs are two gaps, and after NO_LETTER the letters, two signs and a foreign one.
_GAPS, _LETTERS, _FOREIGN = slice(2), slice(2, -3), -1


class View(NamedTuple):
    """A strip made so many times as `wide` and as `high`, and lowered by so many pixels."""

    wide: float = 1
    high: float = 1
    drop: float = 0


VIEWS = (
    View(), View(0.86, 0.86), View(1.15, 1.15), View(0.86, 1, -2), View(1, 0.92, 2),
    View(1, 1, -4), View(1, 1, 4),
)  # fmt: skip


class Script(Enum):
    GREEK = auto()
    OTHER = auto()
    # Too little can be made out to tell.
    UNKNOWN = auto()


def takes_second_look(model: Model) -> bool:
    """Tell whether a `model` gets a second look at hard pages.

    Only the Greek starter does, with whatever has been taught on top of it. It alone has
    resemblances, and a network that was tuned to a manuscript needs no help.
    """
    network = model.basis.features.network
    return bool(network and model.resemblances.size and "steps of tuning" not in network.provenance)


def is_hard(sample: Sequence[LineImage], length: float, is_broken: bool, model: Model) -> bool:
    """Whether a page with these lines among its own, whose strips have this `length`, needs a
    second look."""
    if not (sample and takes_second_look(model)):
        return False
    if is_broken:
        return True
    score(sample, model)
    legible = legibility([_first_scores(image, model) for image in sample])
    return legible < (HARD_IF_SHORT if length < SHORT else HARD)


@lru_cache(maxsize=2)
def for_hard_pages(model: Model) -> Model:
    """Give a `model` the decoder and the confidence that suit scores `with_second_look`."""
    decoder = replace(model.decoder, **DECODER)
    layers, doubt = shipped_arrays(CONFIDENCE), DOUBT_ONCE_TAUGHT if model.machines[1:] else DOUBT
    confidence = {**layers, "output_bias": layers["output_bias"] + doubt}
    return replace(model, decoder=decoder, confidence=confidence)


def with_second_look(image: LineImage, outputs: Array, model: Model) -> Array:
    """Blend the worn-line network's scores of an `image` into the `model`'s `outputs`.

    They replace most of the starter's part. What the scholar has taught keeps its whole weight.
    """
    seen = _second_look(image)
    kinds = [model.index[label] for label in _names()[_LETTERS]]
    letters = seen[:, _LETTERS]
    presence = letters.sum(axis=1, keepdims=True)
    usual = (letters @ model.widths[kinds] / (presence[:, 0] + 1e-6) + TYPICAL_WIDTH) / 2
    gaps = np.clip(seen[:, _GAPS] / (presence + 1e-6) / usual[:, None] - 1, -0.8, 0.3) * presence
    own = [*range(FIRST_LABEL), *(FIRST_LABEL + kind for kind in kinds)]
    blended = outputs.copy()
    blended[:, own] += SECOND_LOOK_WEIGHT * (
        np.hstack([gaps, letters]) - _first_scores(image, model)[:, own]
    )
    return blended


def is_blank(image: LineImage, gap: Glyph) -> bool:
    """Whether nothing like writing is seen along a long unread place. Fibres look like ink."""
    width = gap.box.width / float(np.hypot(*image.strip.down))
    start = max(0, round((image.strip.column_of(gap.anchor) - width / 2) / STEP))
    seen = _second_look(image)[start : start + round(width / STEP), _LETTERS.start :].sum()
    room = width / TYPICAL_WIDTH
    return bool(room > LONG and seen / ONE_LETTER < BLANK * room)


def script_of(images: Sequence[LineImage]) -> Script:
    """Tell whether the lines in these `images` are Greek, by the worn-line network."""
    seen = np.concatenate(list(map(_second_look, images)))
    foreign, greek = seen[:, _FOREIGN].sum(), seen[:, _LETTERS].sum()
    if foreign > FOREIGN_SHARE * (foreign + greek):
        return Script.OTHER
    return Script.GREEK if _sureness(seen) > LEAST_SURENESS else Script.UNKNOWN


def clearest_size(images: Sequence[LineImage]) -> float:
    """How many times as large the letters of these lines would read best."""
    inks = [image.strip.ink for image in images]
    sureness = [
        _sureness(np.concatenate(_seen(inks, View(size, size)))) + SMALL_BIAS * np.log(size)
        for size in SIZES
    ]
    weights = np.exp(3 * (sureness - np.max(sureness)) / SURER)
    return float(np.exp(weights @ np.log(SIZES) / weights.sum()))


def _first_scores(image: LineImage, model: Model) -> Array:
    return filled_in(model.total([image.parts[model.machines[0]]]), stop_count(image.strip.ink))


def _second_look(image: LineImage) -> Array:
    if image.second_look is None:
        tick()
        views = np.stack([_seen([image.strip.ink], view)[0] for view in VIEWS])
        sureness = np.array(list(map(_sureness, views)))
        weights = np.exp((sureness - sureness.max()) / SURER)
        image.second_look = np.tensordot(weights / weights.sum(), views, 1).astype(np.float32)
    return image.second_look


def _seen(inks: Sequence[Array], view: View) -> list[Array]:
    """At each stop of each strip: the distances to the letters on either side, times the chance
    that there is a letter; and the chance of each kind."""
    network = load_network(WEIGHTS)
    placing = np.array([[view.wide, 0, 0], [0, view.high, MIDDLE * (1 - view.high) + view.drop]])
    warped = [
        cv2.warpAffine(x, placing, (int(x.shape[1] * view.wide) + 1, STRIP_HEIGHT)) for x in inks
    ]
    found = []
    for ink, head in zip(inks, along_strips(network, warped, (HEAD,)), strict=True):
        chances = softmax(head[:, network.outputs.index(NO_LETTER) :])[:, 1:]
        gaps = TYPICAL_WIDTH / view.wide * np.exp(head[:, _GAPS].clip(-2, 1))
        rows = np.hstack([gaps * chances[:, :-3].sum(axis=1, keepdims=True), chances])
        along = np.array([[1, 0, 0], [0, STEP * view.wide / STRIDE, 0]])
        size, flags = (rows.shape[1], stop_count(ink)), cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
        found.append(cv2.warpAffine(rows, along, size, flags=flags).clip(min=0))
    return found


def _names() -> tuple[str, ...]:
    """Of the columns of what is `_seen`."""
    outputs = load_network(WEIGHTS).outputs
    return outputs[_GAPS] + outputs[outputs.index(NO_LETTER) + 1 :]


def _sureness(seen: Array) -> float:
    """The mean chance of the letters that are seen, weighed by those chances."""
    letters = seen[:, _LETTERS]
    return float((letters**2).sum() / (letters.sum() + 1e-6))
