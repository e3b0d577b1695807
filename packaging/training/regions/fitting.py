"""Fitting the model of regions to strips of known kind."""

from collections.abc import Sequence
from typing import Any

import cv2
import numpy as np

from training.regions.samples import Sample
from uncial.arrays import Array
from uncial.classifiers.machine import Kernel
from uncial.classifiers.solver import fit_machine
from uncial.progress import Progress, part_of, silent
from uncial.survey.network import train_classifier
from uncial.survey.regions.model import KINDS, RegionModel, raw_features
from uncial.survey.regions.pieces import HEIGHT

WINDOW = 80
EPOCHS = 6
LANDMARKS, ANCHORS, MOST_FOR_CUTS = 900, 300, 8000
CUTS_PENALTY = 0.1


def fit_regions(
    samples: Sequence[Sample],
    provenance: dict[str, Any],
    epochs: int = EPOCHS,
    seed: int = 0,
    progress: Progress = silent,
) -> RegionModel:
    random = np.random.default_rng(seed)
    windows = [(window, kind) for strip, kind in samples for window in _windows(strip, random)]
    network = train_classifier(
        np.array([window for window, _ in windows]).astype(np.float16) / 255,
        [kind for _, kind in windows],
        epochs=epochs,
        seed=seed,
        augment=_varied,
        progress=part_of(progress, 0, 0.8),
    )
    chosen = [samples[at] for at in random.permutation(len(samples))[:MOST_FOR_CUTS]]
    raw = np.array([raw_features(x.astype(np.float32) / 255, network) for x, _ in chosen])
    centre, spread = raw.mean(axis=0), raw.std(axis=0) + 1e-3
    features = (raw - centre) / spread
    cuts = features[:, : -network.feature_count]
    machine = fit_machine(
        cuts,
        np.eye(len(KINDS))[[kind for _, kind in chosen]],
        cuts[:LANDMARKS].copy(),
        Kernel("rbf", 0.6 / cuts.shape[1]),
        CUTS_PENALTY,
    )
    return RegionModel(network, machine, centre, spread, features[:ANCHORS], None, provenance)


def _windows(strip: Array, random: np.random.Generator) -> list[Array]:
    """A short strip is repeated, so that the mean over its window is the mean over the strip."""
    wide = WINDOW * 5 // 4
    count = min(3, max(1, strip.shape[1] // WINDOW))
    strip = np.tile(strip, -(-wide // strip.shape[1]))
    lefts = np.linspace(0, strip.shape[1] - wide, count + 1)
    return [strip[:, x : x + wide] for x in random.uniform(lefts[:-1], lefts[1:]).astype(int)]


def _varied(batch: Array, random: np.random.Generator) -> Array:
    """A part of each window, a little larger or smaller, slanted, turned, and with other tones."""
    varied = np.empty((len(batch), HEIGHT, WINDOW), np.float32)
    for window, out in zip(batch, varied, strict=True):
        turn = random.normal(0, 0.012)
        linear = np.array([[np.exp(random.normal(0, 0.08)), random.normal(0, 0.04)], [turn, 1]])
        linear *= np.exp(random.normal(-0.03, 0.1))
        middle = np.array(window.shape[::-1]) / 2 + (random.uniform(-9, 9), random.normal(0, 0.8))
        warp = np.column_stack([linear, middle - linear @ (WINDOW / 2, HEIGHT / 2)])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        moved = cv2.warpAffine(window, warp, out.shape[::-1], None, flags, cv2.BORDER_REFLECT)
        if random.random() < 0.2:
            moved = cv2.GaussianBlur(moved, (0, 0), random.uniform(0.4, 1))
        if random.random() < 0.12:
            moved = np.clip((moved - random.uniform(0.25, 0.5)) * 6, 0, 1)
        out[:] = moved ** np.exp(random.normal(0, 0.25))
    return varied
