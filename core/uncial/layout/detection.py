"""Running the line network at the scale, slope and orientation at which the lines show best."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import cv2
import numpy as np

from uncial.arrays import Array, quantile
from uncial.cores import in_background
from uncial.document.page import Orientation
from uncial.imaging.ink import resized
from uncial.imaging.orientation import upright
from uncial.imaging.surface import Backing, backing_of, filled
from uncial.layout.broken import across_holes, is_on_surface, with_cut_lines
from uncial.layout.network import PITCH, LineMaps, line_maps
from uncial.layout.ridges import Ridge, pitch_of, slope_of, trace
from uncial.layout.scale import FINEST_PITCH, Ruling, find_rulings

# More pixels than this mean that the pitch is wrong, not that the page is huge.
MOST_PIXELS = 8e6
# In degrees. The network follows such a slope without the blur of turning the image.
GENTLE_SLOPE = 2.5
# Lines are detected again if the pitch was out by more than this factor, or the slope by this.
PITCH_TOLERANCE, SLOPE_TOLERANCE = 1.15, 5
SMALLEST_SIDE = 16
# In pixels, at the scale at which the network looks.
WIDEST_STROKE = 0.3 * PITCH
AMPLE_COVERAGE = 0.12
# The scales that are tried, as so many pitches to the side of a square image.
LINES_TO_A_SIDE = (44, 18, 7, 3, 100)


@dataclass(frozen=True, eq=False)
class Detection:
    """What the network saw in an image of `size`, once `orientation` had made it upright.
    `placing` is the 2 × 3 matrix from the pixels of the maps to those of that image. A broken
    leaf has a `backing`, and a map of where its surface is `lost`."""

    maps: LineMaps
    placing: Array
    size: tuple[int, int]
    orientation: Orientation
    backing: Backing | None = None
    lost: Array | None = None

    @cached_property
    def ridges(self) -> list[Ridge]:
        return trace(self.maps.main)

    @cached_property
    def lines(self) -> list[Ridge]:
        """The ridges, joined across any holes."""
        if self.lost is None:
            return self.ridges
        own = [ridge for ridge in self.ridges if is_on_surface(ridge, self.lost)]
        return across_holes(own, self.lost, self.pitch)

    @cached_property
    def pitch(self) -> float:
        """The distance between the lines, in pixels of the maps."""
        return pitch_of(self.ridges, self.maps)

    @cached_property
    def ruling(self) -> Ruling:
        across, down = self.placing[:, 0]
        angle = np.degrees(np.arctan2(down, across)) + slope_of(self.ridges)
        return Ruling(self.pitch * float(np.hypot(across, down)), float(angle))

    @cached_property
    def coverage(self) -> float:
        """The share of the image that clear lines fill."""
        clear = (r for r in self.ridges if r.is_clear and r.length > 2 * self.pitch)
        area = sum(float(r.chance @ r.chance) for r in clear) * self.pitch
        return area * abs(float(np.linalg.det(self.placing[:, :2]))) / (self.size[0] * self.size[1])

    @property
    def is_in_focus(self) -> bool:
        is_level = abs(slope_of(self.ridges)) < SLOPE_TOLERANCE
        return is_level and abs(np.log(2 * self.pitch / PITCH)) < np.log(PITCH_TOLERANCE)

    @property
    def undertext(self) -> float:
        """The chance that the lines are written over others."""
        weights = self.maps.main**2
        return float((weights * self.maps.undertext).sum() / (weights.sum() + 1e-6))

    def to_page(self, points: Array) -> Array:
        return points @ self.placing[:, :2].T + self.placing[:, 2]


def detect(
    grey: Array, ruling: Ruling, orientation: Orientation, backing: Backing | None = None
) -> Detection:
    """Run the line network once.

    Args:
        grey: The file's image, uint8 (height, width).
        ruling: The pitch and slope that the upright image is thought to have.
        orientation: What makes the image upright.
        backing: That of a broken leaf, which is painted over first.
    """
    scale = min(PITCH / ruling.pitch, float(np.sqrt(MOST_PIXELS / grey.size)))
    small, lost = resized(grey, scale), None
    if backing:
        lost = backing.mask(small, WIDEST_STROKE, has_cracks=False)
        small = filled(small, lost, WIDEST_STROKE)
        lost = upright(lost, orientation._replace(is_negative=False))
    small = upright(small, orientation)
    size = grey.shape if orientation.quarter_turns % 2 else grey.shape[::-1]
    height, width = small.shape
    placing = np.eye(3)
    if abs(ruling.angle) > GENTLE_SLOPE:
        cos, sin = np.cos(np.radians(ruling.angle)), np.sin(np.radians(ruling.angle))
        turn = np.array([[cos, -sin], [sin, cos]])
        extent = np.array([[0, 0], [width, 0], [0, height], [width, height]]) @ turn
        placing[:2] = np.column_stack([turn, turn @ extent.min(axis=0)])
        turned = partial(
            cv2.warpAffine,
            M=placing[:2],
            dsize=np.ceil(np.ptp(extent, axis=0)).astype(int).tolist(),
            flags=cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP,
        )
        small = turned(small, borderValue=float(np.median(small[::4, ::4])))
        lost = None if lost is None else turned(lost, borderMode=cv2.BORDER_REPLICATE)
    # The centre of a page's first pixel is (0.5, 0.5), and that of a map's (0, 0).
    placing = placing @ np.array([[2, 0, 0.5], [0, 2, 0.5], [0, 0, 1]])
    placing[:2, 2] += 0.5
    placing = placing[:2] * np.array([[size[0] / width], [size[1] / height]])
    maps = line_maps(small)
    if lost is not None:
        maps = with_cut_lines(maps, lost := lost[::2, ::2] > 0)
    return Detection(maps, placing, (size[0], size[1]), orientation, backing, lost)


def redetect(grey: Array, detection: Detection) -> Detection:
    """Run the network on `grey` again, if a `detection` measured a pitch or slope far from the one
    that it was run at."""
    for _ in range(2):
        if detection.is_in_focus or not detection.coverage:
            break
        again = detect(grey, detection.ruling, detection.orientation, detection.backing)
        if again.coverage < 0.6 * detection.coverage:
            break
        detection = again
    return detection


def best_detection(grey: Array, is_upright: bool = False) -> Detection | None:
    """Try several scales and orientations, and return the detection that shows most writing.

    `grey` is the file's image, uint8 (height, width). Unless it `is_upright`, it may lie on its
    side or be a negative. Only a recogniser can tell which way up it is. A blank page gives None.
    """
    if min(grey.shape) < SMALLEST_SIDE:
        return None
    best, backing = None, backing_of(grey)
    for guess, orientation in _guesses(grey, is_upright):
        detection = detect(grey, guess, orientation, backing)
        if detection.coverage > (0.5 * best.coverage if best else 0):
            detection = redetect(grey, detection)
            best = max(best or detection, detection, key=lambda found: found.coverage)
            if best.coverage > AMPLE_COVERAGE and best.is_in_focus:
                break
    return best


def _guesses(grey: Array, is_upright: bool) -> Iterator[tuple[Ruling, Orientation]]:
    """The page's strongest rhythm is usually right. A frame or a ruler can outshine it, and a
    detail has none, so then every scale is tried in turn."""
    as_it_is = in_background(lambda: find_rulings(grey))
    is_negative = not is_upright and _is_light_on_dark(grey)
    rulings = find_rulings(255 - grey) if is_negative else as_it_is()
    turned = [
        (x._replace(angle=x.angle - 90 * (x.angle > 45)), Orientation(int(x.angle > 45)))
        for x in rulings
        if x.angle <= 45 or not is_upright
    ]
    side = float(np.sqrt(grey.size))
    scales = [Ruling(side / lines, 0) for lines in LINES_TO_A_SIDE if side / lines > FINEST_PITCH]
    level = [(ruling, Orientation()) for ruling in scales]
    sideways = [(ruling, Orientation(1)) for ruling in scales[:2] if not is_upright]
    for ruling, orientation in [*turned[:1], *level[:2], *turned[1:2], *sideways, *level[2:]]:
        yield ruling, orientation._replace(is_negative=is_negative)
    if not is_upright:
        for ruling, orientation in [*turned[:1], *level[:2]]:
            yield ruling, orientation._replace(is_negative=not is_negative)


def _is_light_on_dark(grey: Array) -> bool:
    """Strokes are narrower than the ground between them, which skews the tones their way."""
    small = resized(grey, min(1.0, 1000 / float(np.sqrt(grey.size))), exact=False)
    relief = cv2.subtract(small, cv2.medianBlur(small, 15), dtype=cv2.CV_16S)[::2, ::2]
    clear = max(3.0, quantile(np.abs(relief), 0.9))
    return bool(np.count_nonzero(relief > clear) > 1.5 * np.count_nonzero(relief < -clear))
