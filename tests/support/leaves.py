"""Synthetic pages, and changes of the kind that photographs suffer."""

import io
from functools import cache

import cv2
import numpy as np
from PIL import Image
from rapidfuzz.distance import Levenshtein

from uncial.learning.practice_leaf import draw_leaf, practice_lines
from uncial.reading.first_reading import read_new_page
from uncial.reading.model_file import load_model

starter = cache(load_model)


@cache
def leaf_lines(count=12):
    return tuple("".join(line) for line in practice_lines(starter())[:count])


@cache
def leaf(count=12, columns=1, seed=1):
    """RGB."""
    return draw_leaf(starter(), leaf_lines(count), columns, wear=0, seed=seed)


def grey_of(pixels):
    return pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)


def read_pixels(pixels, model=None, context=0.3):
    model = model or starter()
    return read_new_page(grey_of(pixels), "leaf", model.alphabet, model, context)


def letters_of(page):
    return ["".join(g.label for g in line.letters if g.label.isalpha()) for line in page.main_lines]


def distance(lines, others):
    return Levenshtein.distance("".join(lines), "".join(others))


def save(pixels, path, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    if (
        path.suffix == ".png"
        and pixels.dtype == np.uint8
        and pixels.shape[2:] in ((), (3,))
        and not options
    ):
        # Compressing and expanding these took a seventh of the tests' time.
        stored = pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2BGR)
        plain = [cv2.IMWRITE_PNG_COMPRESSION, 0]
        if hasattr(cv2, "IMWRITE_PNG_FILTER"):
            plain += [cv2.IMWRITE_PNG_FILTER, cv2.IMWRITE_PNG_FILTER_NONE]
        path.write_bytes(cv2.imencode(".png", stored, plain)[1])
    else:
        Image.fromarray(pixels).save(path, **options)
    return path


def scaled(pixels, factor):
    method = cv2.INTER_AREA if factor < 1 else cv2.INTER_CUBIC
    return cv2.resize(pixels, None, fx=factor, fy=factor, interpolation=method)


def turned(pixels, degrees):
    """On a larger ground of the parchment's colour, so that nothing is cut off."""
    ground = np.median(pixels[::16, ::16], axis=(0, 1)).astype(int)
    fill = tuple(ground.tolist()) if ground.ndim else int(ground)
    image = Image.fromarray(pixels).rotate(degrees, Image.Resampling.BICUBIC, True, fillcolor=fill)
    return np.asarray(image)


def compressed(pixels, quality):
    buffer = io.BytesIO()
    Image.fromarray(pixels).save(buffer, "JPEG", quality=quality)
    return np.asarray(Image.open(buffer))


def as_library_photograph(grey, pitch):
    """The leaf on a dark backing, with a gutter, a ruler and a colour bar in the frame."""
    margin, side = 5 * pitch, 7 * pitch
    parchment = int(np.percentile(grey, 70))
    page = np.pad(grey, margin // 2, constant_values=parchment)
    frame = np.pad(page, ((2 * pitch, 2 * pitch), (2 * pitch, side)), constant_values=22)
    for x in range(0, 2 * pitch, pitch // 5):
        frame[:, x : x + pitch // 8] = parchment - 30
    left = frame.shape[1] - side + pitch
    frame[:, left : left + 2 * pitch] = 235
    for number, y in enumerate(range(0, len(frame), pitch // 6)):
        frame[y : y + 2, left : left + (pitch if number % 10 == 0 else pitch // 2)] = 20
        if number % 10 == 0:
            corner = left + pitch, y
            cv2.putText(
                frame, str(number // 10), corner, cv2.FONT_HERSHEY_SIMPLEX, pitch / 70, 20, 2
            )
    for number, y in enumerate(range(pitch, len(frame) - 3 * pitch, 3 * pitch)):
        frame[y : y + 3 * pitch - 8, left + 3 * pitch : left + 5 * pitch] = 40 + number * 53 % 200
    return frame


def latin_page(pitch=64, tone=50):
    grey, random = np.full((1100, 1100), 205, np.uint8), np.random.default_rng(0)
    for y in range(150, 950, pitch):
        text = "".join(random.choice(list("aabdeefghimnnqrrstuu   "), 40))
        cv2.putText(grey, text, (90, y), cv2.FONT_HERSHEY_SCRIPT_COMPLEX, pitch / 45, tone, 3)
    return cv2.GaussianBlur(grey, (0, 0), 1)
