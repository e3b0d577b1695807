"""A report's plots, drawn without a display."""

import io
import threading
import warnings

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from uncial.reports.content import Bars, Curves, Matrix, Part, Plate, Stacks

STYLE = {"text.parse_math": False, "svg.hashsalt": "uncial", "font.size": 9}
MARKERS = "osD^vP"
# Matplotlib's settings are shared by all threads.
_LOCK = threading.Lock()


def pictures(part: Part) -> dict[str, bytes]:
    """Draw the plot `part`, and return its PNG and its SVG by suffix."""
    with _LOCK, matplotlib.rc_context(STYLE), warnings.catch_warnings(action="ignore"):  # type: ignore[arg-type]
        figure = Figure((6.6, 3.9), layout="constrained")
        if isinstance(part, Curves):
            _curves(part, figure.subplots())
        elif isinstance(part, Bars):
            _bars(part, figure.subplots())
        elif isinstance(part, Stacks):
            figure.set_size_inches(5.2, 1.15 + min(0.2 * len(part.labels), 12))
            _stacks(part, figure.subplots())
        elif isinstance(part, Matrix):
            figure.set_size_inches(6.6, 6.2)
            _matrix(part, figure.subplots())
        elif isinstance(part, Plate):
            _plate(part, figure)
        files = {}
        for kind, metadata in ("png", None), ("svg", {"Date": None}):
            figure.savefig(buffer := io.BytesIO(), format=kind, dpi=130, metadata=metadata)
            files[f".{kind}"] = buffer.getvalue()
        return files


def _curves(part: Curves, axes: Axes) -> None:
    for at, (title, points) in enumerate(part.series.items()):
        means, deviations = np.array(list(points.values())).T
        style = MARKERS[at % len(MARKERS)] + ("-" if at < 3 else "--")
        axes.errorbar(list(points), means, deviations, fmt=style, label=title, capsize=2, ms=4)
        if part.logarithmic:
            axes.set_xscale("log")
            axes.set_xticks(list(points), [f"{x:g}" for x in points])
            axes.minorticks_off()
    axes.set(xlabel=part.x_label, ylabel=part.y_label)
    axes.grid(alpha=0.3)
    axes.figure.legend(loc="outside lower center", ncols=3 if len(title) < 25 else 2, frameon=False)


def _bars(part: Bars, axes: Axes) -> None:
    width = 0.8 / len(part.series)
    for at, (title, points) in enumerate(part.series.items()):
        means, deviations = np.array(list(points.values())).T
        places = np.arange(len(points)) + (at + 0.5) * width - 0.4
        axes.bar(places, means, width, yerr=deviations, label=title, capsize=2, hatch="//" * at)
        axes.set_xticks(range(len(points)), list(points))
    axes.set(ylabel=part.y_label)
    axes.figure.legend(loc="outside lower center", ncols=3, frameon=False)


def _stacks(part: Stacks, axes: Axes) -> None:
    places, ends = np.arange(len(part.labels)), np.zeros(len(part.labels))
    for (title, values), colour in zip(part.series.items(), part.colours, strict=True):
        axes.barh(places, values, left=ends, label=title, color=colour)
        ends = ends + values
    step = len(places) // 80 + 1
    axes.set_yticks(
        places[::step], [x if len(x) < 28 else f"…{x[-26:]}" for x in part.labels[::step]]
    )
    axes.set(xlabel=part.unit, xlim=(0, 1.03 * ends.max() or 1), ylim=(len(places) - 0.4, -0.6))
    axes.locator_params(axis="x", integer=True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.figure.suptitle(part.caption, size=10)
    axes.figure.legend(loc="outside lower center", ncols=4, frameon=False)


def _matrix(part: Matrix, axes: Axes) -> None:
    shares = part.counts / np.maximum(part.counts.sum(axis=1, keepdims=True), 1)
    signed = np.sqrt(shares) * (2 * np.eye(len(shares)) - 1)
    axes.imshow(signed, cmap="PiYG", vmin=-1.6, vmax=1.6)
    size = min(8, 150 / len(shares))
    for row, column in np.argwhere(part.counts)[:2000].tolist():
        axes.text(column, row, str(part.counts[row, column]), ha="center", va="center", size=size)
    is_long = max(map(len, part.labels)) > 2
    axes.set_xticks(range(len(shares)), part.labels, size=1.3 * size, rotation=90 * is_long)
    axes.set_yticks(range(len(shares)), part.labels, size=1.3 * size)
    axes.set(xlabel="was read as", ylabel="the letter")


def _plate(part: Plate, figure: Figure) -> None:
    figure.set_size_inches(6.6, 1.2 * len(part.rows) + 0.3)
    grid = figure.subplots(len(part.rows), len(part.titles), squeeze=False)
    for row, images in zip(grid, part.rows, strict=True):
        for axes, image in zip(row, images, strict=True):
            axes.imshow(image, cmap="gray_r", vmin=0, vmax=1)
            axes.set(xticks=[], yticks=[])
    for axes, title in zip(grid[0], part.titles, strict=True):
        axes.set_title(title, size=9)
