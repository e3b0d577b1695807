"""What cameras and libraries do to a page. Each change takes and gives a grey image."""

import cv2
import numpy as np

from support import leaves


def from_the_side(grey, narrowing=0.12):
    height, width = grey.shape
    corners = np.float32([[0, 0], [width, 0], [width, height], [0, height]])
    seen = corners + narrowing * np.float32([[0, 0], [-width, height], [-width, -height], [0, 0]])
    view = cv2.getPerspectiveTransform(corners, seen)
    return cv2.warpPerspective(grey, view, (width, height), flags=cv2.INTER_AREA, borderValue=60)


def from_below(grey):
    return from_the_side(grey.T.copy()).T.copy()


def shadowed(grey):
    """By a hand or a lamp: a dark corner with a fairly sharp edge."""
    y, x = np.indices(grey.shape, np.float32)
    across = (x / grey.shape[1] + 0.6 * y / grey.shape[0] - 0.8) * 40
    return (grey * (0.65 - 0.35 * np.tanh(across))).astype(np.uint8)


def curled(grey):
    """Towards the gutter on the right, where lines bend and letters narrow."""
    height, width = grey.shape
    y, x = np.indices(grey.shape, np.float32)
    bend = (x / width) ** 4
    rows = y + bend * (0.09 * (y - height / 2) - 0.015 * height)
    warped = cv2.remap(
        grey, x + 0.05 * width * bend, rows, cv2.INTER_CUBIC, None, cv2.BORDER_REPLICATE
    )
    return (warped * (1 - 0.4 * bend)).astype(np.uint8)


def _printed(shape, text, corner, height):
    layer = np.zeros(shape, np.uint8)
    font, stroke = cv2.FONT_HERSHEY_COMPLEX, max(1, round(height / 12))
    cv2.putText(layer, text, corner, font, height / 22, 255, stroke, cv2.LINE_AA)
    return layer / np.float32(255)


def credited(grey):
    """With a library's notice on a white band at the foot."""
    size = grey.shape[1] // 45
    page = np.pad(grey, ((0, 6 * size), (0, 0)), constant_values=250)
    for row, text in enumerate(["Reproduced by permission of the Library", "MS 43725, folio 223r"]):
        corner = 3 * size, len(grey) + (2 + 2 * row) * size
        page = page * (1 - 0.9 * _printed(page.shape, text, corner, size))
    return page.astype(np.uint8)


def watermarked(grey):
    height, width = grey.shape
    mark = _printed(grey.shape, "LIBRARY COPY", (width // 12, height // 2), width // 14)
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), 35, 1)
    return (grey + 0.25 * cv2.warpAffine(mark, turn, (width, height)) * (90.0 - grey)).astype(
        np.uint8
    )


def framed(grey):
    """On black, in a pale card."""
    side = len(grey) // 6
    return np.pad(np.pad(grey, side, constant_values=12), side // 2, constant_values=225)


KINDS = {
    "from the side": from_the_side,
    "from below": from_below,
    "in shadow": shadowed,
    "curled": curled,
    "a negative": lambda grey: 255 - grey,
    "mirrored": lambda grey: grey[:, ::-1].copy(),
    "with a printed credit": credited,
    "with a watermark": watermarked,
    "in a frame": framed,
    "with backing, gutter and ruler": lambda grey: leaves.as_library_photograph(grey, 80),
}
