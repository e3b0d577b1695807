"""Lines as they are found on fragments: in wide and heavy hands, rubbed, cracked, wrinkled and
holed, and often in small photographs."""

from dataclasses import replace

import cv2
import numpy as np

from training.cut_letters import pieced_line
from training.line_mix import LENGTH, LineMix, compressed, joined
from uncial.arrays import Array
from uncial.imaging.ink import ink_map
from uncial.layout.sheet import WORKING_PITCH
from uncial.layout.strips import BODY, MIDDLE, STRIP_HEIGHT
from uncial.learning.distort import noise_field
from uncial.learning.drawn.hand import FOREIGN, STYLES, DrawnHand
from uncial.learning.drawn.letterforms import GREEK, Form, stroke
from uncial.learning.drawn.line import DrawnLine
from uncial.learning.drawn.wear import show_through, streaks, with_neighbours

Random = np.random.Generator
_ROWS = (np.arange(STRIP_HEIGHT, dtype=np.float32) - np.float32(MIDDLE))[:, None]

# Latin and Gothic majuscules share many letters with Greek. These are their own, written as the
# Greek allographs are: R, S, F, G, h, Gothic u and o, uncial D, U and M, L, and Q.
_NOT_GREEK = (
    "0,0 0,10 | ~0,0 4.5,0.4 5.5,2.8 4,5 1,5.2 | 2,5.2 8,10",
    "0,0 0,13 | ~0,0 5,0.4 6.5,3 4.5,6 1.5,6.2 | 2.5,6.2 8.5,10",
    "~6.5,1.5 3.5,0 0.7,1.8 1.8,4.3 5.5,5.8 6.5,8.2 3.3,10 0,8.5",
    "0,0 0,12 | 0,0 7,0 7,1.3 | 0,4.8 5.5,4.8",
    "0,0 0,14 | ~0,3 4,2.5 6.5,0 | ~0,7.5 4,7 6.5,4.5",
    "~8.3,1.8 5,0 1.4,1.4 0,5 1.4,8.6 5,10 8,8.4 | 8,6 8,10 5.5,14",
    "0,-4 0,10 | ~0,3 3.5,1 6.8,3 7,10",
    "0,-0.5 0,10 | ~0,5 3.5,3.5 6.5,5.5 6.5,10",
    "0,0 0,10 | ~0,1.5 4,0 7.5,2.5 7.5,10",
    "~-1,10 5,7.5 7.5,3 4.5,0 1.5,3 4,7.5 10,10",
    "~0,-4 5,-1 9,4 7.5,9 3.5,10 0,6.5 1.5,2 6,1",
    "~0,0 0,7 3,10 7.5,7.5 | 7.5,0 7.5,10",
    "6.5,1.5 6.5,10 | ~3,10 0,6 1,1.5 4,0 6.5,2 | ~6.5,2 9,0 12,1.5 13,6 10,10",
    "0,-3 0,10 7,10",
    "7,0 7,15 | ~7,1 3,0 0,4 2.5,9 7,7.5",
)
_SHARED = "ΑΑΒΓΔΕΕΙΙΚΛΜΝΝΟΠϹΤΤΨ"
_KINDRED = {label: GREEK[label] for label in _SHARED} | {
    f"{FOREIGN}{at}": [list(map(stroke, text.split(" | ")))] for at, text in enumerate(_NOT_GREEK)
}


class _FootedHand(DrawnHand):
    """A scribe of literary rolls, who ends his stems with small level strokes."""

    def form(self, label: str) -> Form:
        form, random = super().form(label), self.random
        ends = [(x[at], x[at] - x[beside]) for x in form for at, beside in ((0, 1), (-1, -2))]
        return form + [
            end + np.array([[-random.uniform(0.08, 0.22), 0], [random.uniform(0, 0.15), 0]])
            for end, (across, down) in ends
            if label.isalpha() and abs(down) > abs(across) and down * end[1] > 0
            if abs(end[1]) > 0.38 and random.random() < (0.8 if end[1] > 0 else 0.5)
        ]


class WornMix(LineMix):
    """Each kind of line has a method, as in the mix that it builds on."""

    def drawn(self, random: Random) -> DrawnLine:
        style = str(random.choice(list(STYLES), p=[0.28, 0.14, 0.22, 0.36]))
        hand = (_FootedHand if random.random() < 0.2 else DrawnHand)(random, style)
        hand.texts, hand.body = self.text, random.uniform(17, 21)
        hand.nib *= random.uniform(0.75, 1.2)
        hand.gap += random.uniform(-0.12, 0.08)
        return worn(hand.write(LENGTH), random, is_biblical=style == "b")

    def real(self, random: Random) -> DrawnLine:
        parts = [self.composer.line(12, random, self.text) for _ in range(2)]
        if random.random() < 0.4:
            parts = [self.facsimile[at] for at in random.integers(len(self.facsimile), size=2)]
        line = joined([compressed(x, random.uniform(0.82, 1), 0) for x in parts])
        return worn(replace(line, ink=np.clip(1.15 * line.ink - 0.1, 0, 1)), random, True)

    def papyri(self, random: Random) -> DrawnLine:
        hands = self.books if random.random() < 0.3 else self.documents
        return worn(pieced_line(hands, self.text, LENGTH, random), random, wear=0.6)

    def fonts(self, random: Random) -> DrawnLine:
        return worn(pieced_line(self.typefaces, self.text, LENGTH, random), random)

    def foreign(self, random: Random) -> DrawnLine:
        script = self.scripts[random.integers(len(self.scripts))]
        kind = random.choice(3, p=[0.5, 0.35, 0.15])
        hand = (
            DrawnHand(random, script=script)
            if kind == 2
            else (DrawnHand.foreign, DrawnHand.hebrew)[kind](random)
        )
        line = hand.write(LENGTH)
        return worn(replace(line, labels=(FOREIGN,) * len(line.labels)), random, wear=0.4)

    def kindred(self, random: Random) -> DrawnLine:
        """Of a script that has half its letters from Greek."""
        line = DrawnHand(random, "b", _KINDRED).write(LENGTH)
        labels = tuple(FOREIGN if x.startswith(FOREIGN) else x for x in line.labels)
        return worn(replace(line, labels=labels), random, wear=0.3)


def worn(line: DrawnLine, random: Random, is_biblical: bool = False, wear: float = 1) -> DrawnLine:
    """`wear` scales the chance of each kind of damage. The result has no marks."""
    line = _warped(replace(line, ink=with_neighbours(line.ink, random), marks=None), random)
    shape, wear = line.ink.shape, wear * random.uniform(0.55, 1)

    def noise(grain: int) -> Array:
        return noise_field(shape, grain, random)

    def happens(chance: float) -> bool:
        return random.random() < chance * wear

    ink = _repenned(line.ink, random, is_biblical)
    dark = ink * np.exp(random.uniform(0, 0.25) * noise(30) + random.uniform(0, 0.25) * noise(5))
    if happens(0.6):
        dark *= _rubbed(shape, random)
    if happens(0.2):
        dark += show_through(ink, random) * (1 - ink) * random.uniform(0.05, 0.4)
    is_papyrus = random.random() < (0.35 if is_biblical else 0.85)
    ground = _fibres(shape, random) if is_papyrus else _wrinkles(shape, random)
    dark += ground * wear * (1 - 0.5 * ink)
    if happens(0.35):
        specks = noise(int(random.choice([3, 5]))) + 0.5 * noise(30) - random.uniform(1.5, 2.6)
        dark += np.clip(1.5 * specks, 0, 1) * random.uniform(0.3, 0.9) * (1 - ink)
    grey = random.uniform(110, 200) * np.exp(-random.uniform(0.3, 1.0) * dark)
    if happens(0.55):
        line = _holed(line, grey, random)
    return replace(line, ink=ink_map(_photographed(grey, random, wear), WORKING_PITCH)[0])


def _warped(line: DrawnLine, random: Random) -> DrawnLine:
    """Of another size and width, and not quite on its line."""
    size = float(np.exp(random.normal(-0.02, 0.1)))
    length = round(line.ink.shape[1] * size * np.exp(random.normal(0.07, 0.11)))
    shape, row = (STRIP_HEIGHT, length), (1, length)
    x = np.cumsum(np.exp(0.1 * noise_field(row, 30, random)[0]))
    x *= (line.ink.shape[1] - 1) / x[-1]
    slant = 0.06 * (random.normal() + noise_field(row, 50, random))
    wobble = random.uniform(0.2, 1.1)
    from_x = x + slant * _ROWS + wobble * noise_field(shape, 14, random)
    from_y = _ROWS / size + MIDDLE + random.uniform(0, 1.8) * noise_field(row, 50, random)
    from_y = from_y + wobble * noise_field(shape, 14, random)
    ink = cv2.remap(line.ink.astype(np.float32), from_x, from_y, cv2.INTER_LINEAR)
    return replace(line, ink=ink, centres=np.interp(line.centres, x, np.arange(length)), runs=())


def _repenned(ink: Array, random: Random, is_biblical: bool) -> Array:
    """As a blunt reed would have written it, or with the level hairlines faded away."""
    choice = random.random()
    if choice < (0.5 if is_biblical else 0.12):
        upright = cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones((random.choice([3, 5]), 1)))
        left = random.uniform(0, 0.6)
        return left * ink + (1 - left) * upright
    if choice > 0.6:
        blurred: Array = cv2.GaussianBlur(ink, (7, 7), random.uniform(0.7, 1.4))
        blurred *= 1 + random.uniform(0, 0.3) * noise_field(ink.shape, 5, random)
        return np.clip((blurred - random.uniform(0.05, 0.3)) * random.uniform(1.6, 3), 0, 1)
    return ink


def _rubbed(shape: tuple[int, ...], random: Random) -> Array:
    """The share of the ink that is left. It goes in patches, and along the fibres."""
    loss = random.uniform(0.3, 1) * noise_field(shape, int(random.choice([3, 5, 5])), random)
    loss = loss + random.uniform(0, 0.7) * noise_field(shape, 14, random)
    loss += random.uniform(0, 0.8) * streaks(shape, random.random() < 0.5, random)
    loss = loss / loss.std() + random.uniform(0.2, 0.8) * noise_field(shape, 50, random)
    kept = np.clip(0.5 + random.uniform(0.5, 1.5) * (random.uniform(0.5, 1.8) - loss), 0, 1)
    stain = random.uniform(0, 0.4)
    return stain + (1 - stain) * kept


def _fibres(shape: tuple[int, ...], random: Random) -> Array:
    is_level = random.random() < 0.5
    fibres = streaks(shape, is_level, random) * (1 + 0.4 * noise_field(shape, 30, random))
    fibres += random.random() * streaks(shape, not is_level, random)
    fibres += random.uniform(0.2, 1) * noise_field(shape, int(random.choice([2, 3])), random)
    fibres += random.uniform(0, 1) * noise_field((1, shape[1]), 5, random)
    return (fibres + random.uniform(0, 0.8) * noise_field(shape, 14, random)) * random.uniform(
        0.04, 0.2
    )


def _wrinkles(shape: tuple[int, ...], random: Random) -> Array:
    """Folds of a skin that has been wet: each has a shaded side and a lit one."""
    folds: Array = np.zeros(shape, np.float32)
    way = random.uniform(0, np.pi)
    for _ in range(int(170 * random.random() ** 1.3)):
        start = random.random(2) * shape[::-1]
        turns = way + start[0] / 150 + random.normal(0, 0.4) + np.cumsum(random.normal(0, 0.2, 6))
        steps = random.uniform(3, 13) * np.column_stack([np.cos(turns), np.sin(turns)])
        points = (start + np.cumsum(steps, axis=0)).astype(np.int32)
        depth = 0.1 + 0.9 * random.random() ** 2
        cv2.polylines(folds, [points], False, depth, int(random.integers(1, 4)))
    folds = cv2.GaussianBlur(folds, (5, 5), random.uniform(0.7, 1.4))
    folds = folds - random.uniform(0, 0.6) * np.roll(folds, (3, 3), (0, 1))
    # Finer creases form a net.
    net = noise_field(shape, 14, random) + random.uniform(0.1, 0.5) * noise_field(shape, 5, random)
    net = np.exp(-((net / random.uniform(0.12, 0.3)) ** 2))
    folds = folds + net * np.clip(0.5 + noise_field(shape, 14, random), 0, 1.5) * random.uniform(
        0, 0.3
    )
    mottle = sum(random.random() * noise_field(shape, grain, random) for grain in (2, 3, 5, 14))
    return random.uniform(0.6, 1.4) * folds + random.uniform(0.02, 0.14) * mottle


def _holed(line: DrawnLine, grey: Array, random: Random) -> DrawnLine:
    """Holes and cracks in `grey` take the tone of the ground, as they do on a page whose surface
    has been found. Some keep the backing's. The letters that stood there are gone."""
    height, width = grey.shape
    is_lost: Array = np.zeros(grey.shape, np.uint8)
    for _ in range(random.integers(1, 9)):
        across = random.choice([random.uniform(1, 5), random.uniform(4, 45)])
        down = random.choice([random.uniform(2, 12), 60])
        centre = int(random.uniform(0, width)), int(random.normal(MIDDLE, 12))
        cv2.ellipse(is_lost, centre, (int(across), int(down)), random.normal(0, 12), 0, 360, 1, -1)
    rough = [random.uniform(0.5, 2.5) * noise_field(grey.shape, 5, random) for _ in range(2)]
    x, y = np.arange(width, dtype=np.float32), np.arange(height, dtype=np.float32)[:, None]
    is_lost = cv2.remap(is_lost, x + rough[0], y + rough[1], cv2.INTER_NEAREST)
    ground = np.quantile(grey[::4, ::4], 0.6)
    grey[is_lost > 0] = ground * random.choice([1, 1, 1, 1, 1, 1.1, 1.4, 0.15])
    share = cv2.blur(is_lost[BODY].mean(axis=0)[None], (17, 1))[0]
    kept = np.flatnonzero(np.interp(line.centres, x, share) < 0.65)
    labels = tuple(line.labels[at] for at in kept)
    return replace(line, centres=line.centres[kept], labels=labels, known=line.known[kept])


def _photographed(grey: Array, random: Random, wear: float) -> Array:
    size, grey = grey.shape[::-1], grey.astype(np.float32)
    grey = cv2.GaussianBlur(grey, (7, 7), random.uniform(0.3, 1.1))
    if random.random() > 0.4 * wear:
        grainy: Array = grey + random.uniform(0.5, 3) * noise_field(grey.shape, 2, random)
        return grainy.clip(0, 255).astype(np.uint8)
    scale = random.uniform(0.38, 0.9)
    small = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    quality = [cv2.IMWRITE_JPEG_QUALITY, int(random.integers(55, 98))]
    packed = cv2.imencode(".jpg", small.clip(0, 255).astype(np.uint8), quality)[1]
    return cv2.resize(np.asarray(cv2.imdecode(packed, 0)), size, interpolation=cv2.INTER_CUBIC)
