"""The small network, trained on pieces that are slanted and turned at random."""

from dataclasses import dataclass

import cv2
import numpy as np

from uncial.arrays import Array
from uncial.progress import Progress
from uncial.survey.network import ImageClassifier, train_classifier
from uncial.survey.scripts.pieces import inked

MOST_SLANT, MOST_TURN_DEGREES, MOST_STRETCH, MOST_SHIFT = 0.4, 8, 0.2, 2
# Training sees this many pieces, but no piece more than MOST_EPOCHS times.
SEEN, MOST_EPOCHS = 100_000, 60


@dataclass(frozen=True, eq=False)
class PieceNetwork:
    classifier: ImageClassifier

    def chances(self, pieces: Array) -> Array:
        return self.classifier.probabilities(np.array([inked(piece) for piece in pieces]))


def train_piece_network(
    pieces: Array, labels: Array, seed: int, progress: Progress
) -> PieceNetwork:
    classifier = train_classifier(
        np.array([inked(piece) for piece in pieces]),
        labels,
        epochs=min(MOST_EPOCHS, -(-SEEN // len(pieces))),
        seed=seed,
        augment=varied,
        progress=progress,
    )
    return PieceNetwork(classifier)


def varied(images: Array, random: np.random.Generator) -> Array:
    height, width = images.shape[1:]
    centre = np.array([width - 1, height - 1]) / 2
    result = np.empty_like(images)
    for at, image in enumerate(images):
        slant, turn, size, aspect, shift = random.uniform(-1, 1, 5)
        turned = cv2.getRotationMatrix2D((0, 0), MOST_TURN_DEGREES * turn, 1)[:, :2]
        stretch = np.diag(np.exp(MOST_STRETCH * np.array([size + aspect, size])))
        linear = turned @ [[1, MOST_SLANT * slant], [0, 1]] @ stretch
        warp = np.column_stack([linear, centre - linear @ centre + (0, MOST_SHIFT * shift)])
        result[at] = cv2.warpAffine(image, warp, (width, height))
    return result
