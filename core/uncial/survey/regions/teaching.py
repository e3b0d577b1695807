"""Learning from the zones that a user has marked, in a moment."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from uncial.arrays import Array
from uncial.classifiers.machine import Kernel
from uncial.classifiers.solver import fit_machine
from uncial.document.geometry import clipped, corners
from uncial.document.page import Box
from uncial.errors import UncialError
from uncial.survey.regions.blocks import CELL, SMALLEST, probes_of
from uncial.survey.regions.judging import features_of
from uncial.survey.regions.model import KINDS, RegionModel
from uncial.survey.regions.notes import slanting_pieces
from uncial.survey.regions.pictures import share_within
from uncial.survey.regions.pieces import BODY, REACH, Piece, find_pieces
from uncial.survey.regions.scan import Scan, scan_of
from uncial.survey.zones import Zone, ZoneKind

# The lead in log odds that a marked piece's kind is to have over every other.
LEAD = 6.0
# The mean squared difference of features at which a mark's effect has faded to 1/e.
REACH_OF_A_MARK = 1.0
ANCHOR_WEIGHT, PENALTY = 0.03, 0.02
MOST_LANDMARKS = 1000


class Examples(NamedTuple):
    """The `features` (n, features) and `kinds` (n,) of marked strips. The features hold only for
    the network that made them."""

    features: Array
    kinds: Array


def examples_of(grey: Array, zones: Iterable[Zone], model: RegionModel) -> Examples:
    """Every zone given is taken to be right, so pass only those that the user has marked."""
    scan = scan_of(grey)
    pieces = find_pieces(scan.ink)
    boxes = [(_in_scan(zone.box, scan), zone.kind) for zone in zones if _is_on_page(zone.box, scan)]
    # The smallest box that holds a piece names it, as with a note written on a picture.
    boxes.sort(key=lambda pair: pair[0].width * pair[0].height)
    features, kinds = [model.features([])], []
    for box, kind in boxes:
        inside = [piece for piece in pieces if share_within(piece, box) > 0.6]
        pieces = [piece for piece in pieces if piece not in inside]
        features.append(_features_in(box, kind, inside, scan, model))
        kinds += [KINDS.index(kind)] * len(features[-1])
    return Examples(np.vstack(features), np.array(kinds, np.uint8))


def _features_in(
    box: Box, kind: ZoneKind, inside: list[Piece], scan: Scan, model: RegionModel
) -> Array:
    """Of whatever would be judged there: level pieces, bands of a picture, or a slanting note."""
    is_block = min(box.width, box.height) >= CELL * SMALLEST
    if kind is ZoneKind.PICTURE:
        return features_of(scan.grey, inside + probes_of(box), model)
    probes = probes_of(box) if kind is ZoneKind.NOTHING and is_block else []
    height, width = scan.grey.shape
    turned, slanting = slanting_pieces(scan.part(clipped(box, (width, height))))
    largest = [max((len(x.middle) * x.size for x in own), default=0) for own in (inside, slanting)]
    if largest[1] > largest[0] and kind is not ZoneKind.NOTHING:
        # Level print that the note's box takes in is not what the user meant.
        return features_of(turned.grey, slanting, model)
    level = features_of(scan.grey, (inside or [_filling(box)]) + probes, model)
    if kind is not ZoneKind.NOTHING:
        return level
    return np.vstack([level, features_of(turned.grey, slanting, model)])


def _filling(box: Box) -> Piece:
    size = max(2.0, box.height / (REACH + BODY))
    return Piece(box.left, np.full(box.width, box.centre[1]), size, box.height / 2, box.height / 2)


def taught(model: RegionModel, examples: Sequence[Examples]) -> RegionModel:
    """Return `model` corrected by the user's `examples`, in place of any earlier ones. The
    correction to its scores fades with distance from the examples, and is held back by the model's
    anchors."""
    plain = replace(model, correction=None)
    if not any(len(page.kinds) for page in examples):
        return plain
    if any(page.features.shape[1:] != model.centre.shape for page in examples):
        raise UncialError("The marked examples were made with another model of regions.")
    features = np.vstack([page.features for page in examples]).astype(np.float32)
    kinds = np.concatenate([page.kinds for page in examples])
    wanted = np.hstack([_lacking(plain.scores(features, way), kinds) for way in ("cuts", "cnn")])
    landmarks = features[:: len(features) // MOST_LANDMARKS + 1]
    correction = fit_machine(
        np.vstack([features, model.anchors]),
        np.pad(wanted, ((0, len(model.anchors)), (0, 0))),
        np.vstack([landmarks, model.anchors]),
        Kernel("rbf", 1 / REACH_OF_A_MARK / features.shape[1]),
        PENALTY,
        np.repeat([1, ANCHOR_WEIGHT], [len(features), len(model.anchors)]),
        free_bias=False,
    )
    return replace(model, correction=correction)


def _lacking(scores: Array, kinds: Array) -> Array:
    """What to add to the scores for each example's own kind to lead."""
    own = np.arange(len(kinds)), kinds
    excess = np.maximum(0, scores - scores[own][:, None] + LEAD)
    excess[own] = 0
    rise = excess.max(axis=1, keepdims=True) / 2
    change = -np.maximum(0, excess - rise)
    change[own] = rise[:, 0]
    return change


def _is_on_page(box: Box, scan: Scan) -> bool:
    return min(clipped(box, scan.size).width, clipped(box, scan.size).height) > 1


def _in_scan(box: Box, scan: Scan) -> Box:
    """The level box whose bounds on a turned page would be `box`."""
    box = clipped(box, scan.size)
    middle = scan.from_page(np.array(corners(box))).mean(axis=0)
    sides = np.linalg.solve(np.abs(scan.to_page[:, :2]), [box.width, box.height])
    half = np.maximum(sides, 8) / 2
    return Box(*np.rint([*middle - half, *middle + half]).astype(int).tolist())
