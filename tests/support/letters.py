"""Small sets of drawn letters."""

from functools import cache

import cv2
import numpy as np

from uncial.learning.letter_set import LetterSet


@cache
def drawn(alphabet="AEHLOTXZ", each=12, seed=0):
    """Each letter at random sizes, places and weights, by three writers."""
    random, images = np.random.default_rng(seed), []
    labels = np.repeat(list(alphabet), each)
    for label in labels.tolist():
        image = np.zeros((28, 28), np.uint8)
        corner = (np.array([5, 21]) + random.integers(-1, 2, 2)).tolist()
        size, weight = random.uniform(0.65, 0.8), int(random.integers(1, 3))
        cv2.putText(image, label, corner, cv2.FONT_HERSHEY_SIMPLEX, size, 255, weight, cv2.LINE_AA)
        images.append(image / 255 + random.uniform(0, 0.1, image.shape))
    return LetterSet(np.array(images, np.float32), labels, np.arange(len(labels)) % 3, name="drawn")


def save_npz(letters, path):
    dark = (255 - 230 * letters.images).astype(np.uint8)
    np.savez(path, images=dark, labels=letters.labels, writer=letters.groups)
    return path
