"""Convolution and its gradients, as matrix products over bands of an image (im2col).

Images are (n, height, width, channels) and kernels (rows, columns, in, out), with odd sides. Beyond
the edge is zero, and the kernel is not flipped. Strides are (down, across); dilation acts across.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import as_strided

from uncial.arrays import Array
from uncial.cores import in_background

Stride = tuple[int, int]
# So many numbers are multiplied at a time, which keeps them in the processor's cache.
BAND = 200_000


def convolve(
    images: Array,
    kernel: Array,
    stride: Stride = (1, 1),
    dilation: int = 1,
    bias: Array | None = None,
    rectified: bool = False,
    threads: int = 1,
) -> Array:
    """Convolve a batch of images.

    Args:
        images: (n, height, width, in).
        kernel: (rows, columns, in, out).
        stride: (down, across).
        dilation: The distance between the kernel's columns.
        bias: (out,), added to the result.
        rectified: Whether to clip the result at zero (ReLU).
        threads: How many may share the work.

    Returns:
        (n, height / stride, width / stride, out), rounded up.
    """
    windows = _windows(images, kernel.shape, stride, dilation)
    matrix = kernel.reshape(-1, kernel.shape[3])
    result = np.empty((*windows.shape[:3], kernel.shape[3]), images.dtype)
    bands = list(_bands(windows.shape))
    # Adding along a short last axis is several times slower.
    biases = None if bias is None else np.tile(bias, result[bands[0]].size // len(bias))

    def multiply(first: int) -> None:
        for band in bands[first::threads]:
            columns = np.ascontiguousarray(windows[band]).reshape(-1, len(matrix))
            flat = result[band].reshape(-1)
            np.matmul(columns, matrix, out=flat.reshape(len(columns), -1))
            if biases is not None:
                flat += biases[: len(flat)]
            if rectified:
                np.maximum(flat, 0, out=flat)

    others = [in_background(partial(multiply, first)) for first in range(1, threads)]
    multiply(0)
    for wait in others:
        wait()
    return result


def kernel_gradient(
    images: Array, shape: tuple[int, ...], gradient: Array, stride: Stride, dilation: int
) -> Array:
    """Return the gradient of a kernel of this `shape`, given the `gradient` of its result on these
    `images` with this `stride` and `dilation`."""
    windows = _windows(images, shape, stride, dilation)
    total = np.zeros((shape[0] * shape[1] * shape[2], shape[3]), images.dtype)
    for band in _bands(windows.shape):
        columns = np.ascontiguousarray(windows[band]).reshape(-1, len(total))
        total += columns.T @ gradient[band].reshape(-1, shape[3])
    return total.reshape(shape)


def image_gradient(
    shape: tuple[int, ...], kernel: Array, gradient: Array, stride: Stride, dilation: int
) -> Array:
    """Return the gradient of images of this `shape`, given the `gradient` of their convolution with
    this `kernel`, `stride` and `dilation`."""
    if stride == (1, 1):
        flipped = np.ascontiguousarray(kernel[::-1, ::-1].swapaxes(2, 3))
        return convolve(gradient, flipped, dilation=dilation)
    padded, inside = _padding(shape, kernel.shape, dilation, gradient.dtype)
    rows = gradient.reshape(-1, kernel.shape[3])
    for row, column in np.ndindex(kernel.shape[:2]):
        reached = padded[:, row :: stride[0], column * dilation :: stride[1]]
        part = (rows @ kernel[row, column].T).reshape(*gradient.shape[:3], -1)
        reached[:, : part.shape[1], : part.shape[2]] += part
    return np.ascontiguousarray(inside)


def _padding(
    shape: tuple[int, ...], kernel: tuple[int, ...], dilation: int, dtype: np.dtype
) -> tuple[Array, Array]:
    """Blank images with the margin that the kernel needs, and their part within it."""
    (count, height, width, channels), top, left = shape, kernel[0] // 2, kernel[1] // 2 * dilation
    padded = np.zeros((count, height + 2 * top, width + 2 * left, channels), dtype)
    return padded, padded[:, top : top + height, left : left + width]


def _windows(images: Array, kernel: tuple[int, ...], stride: Stride, dilation: int) -> Array:
    """A view, (n, rows of the result, its columns, *kernel[:3])."""
    if images.shape[3] != kernel[2] or not kernel[0] * kernel[1] % 2:
        raise ValueError(f"a kernel of shape {kernel} does not suit {images.shape[3]} channels")
    padded, inside = _padding(images.shape, kernel, dilation, images.dtype)
    inside[:] = images
    image, row, column, channel = padded.strides
    size = len(images), -(-images.shape[1] // stride[0]), -(-images.shape[2] // stride[1])
    steps = image, row * stride[0], column * stride[1], row, column * dilation, channel
    return as_strided(padded, (*size, *kernel[:3]), steps, writeable=False)


def _bands(windows: tuple[int, ...]) -> Iterator[tuple[int | slice, ...]]:
    """Several small images, some rows of a larger one, or a part of a long row."""
    pixels = max(256, BAND // (windows[3] * windows[4] * windows[5]))
    sizes = windows[1] * windows[2], windows[2], 1
    axis = next(axis for axis, size in enumerate(sizes) if size <= pixels)
    step = pixels // sizes[axis]
    for before in np.ndindex(windows[:axis]):
        for start in range(0, windows[axis], step):
            yield *before, slice(start, start + step)
