"""Remake the first screen's picture: lines of the practice leaf, as the starter reads them."""

import argparse
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import uncial
import uncial_resources
from uncial.formats.font import font_file
from uncial.learning.practice_leaf import draw_leaf, practice_lines

# In pixels, at twice the size at which the picture is shown.
WIDTH, INK_HEIGHT, TEXT_HEIGHT = 960, 84, 62
LINES = 3
PAPER, TEXT, BOX = "#fdfcf8", "#1b2226", "#0f6b7a"


def draw() -> Image.Image:
    model = uncial.load_model()
    leaf = Image.fromarray(draw_leaf(model, practice_lines(model), wear=0))
    with tempfile.TemporaryDirectory() as folder:
        leaf.save(path := Path(folder, "leaf.png"))
        (page,) = uncial.read(path, model=model)
    lines = page.main_lines[:LINES]
    boxes = [glyph.box for line in lines for glyph in line.letters]
    left = (min(x.left for x in boxes) + max(x.right for x in boxes) - WIDTH) // 2
    picture = Image.new("RGB", (WIDTH, LINES * (INK_HEIGHT + TEXT_HEIGHT)), PAPER)
    pen, font = ImageDraw.Draw(picture), ImageFont.truetype(font_file(), 34)
    for at, line in enumerate(lines):
        top = round(line.letters[0].anchor[1]) - INK_HEIGHT // 2
        y = at * (INK_HEIGHT + TEXT_HEIGHT)
        picture.paste(leaf.crop((left, top, left + WIDTH, top + INK_HEIGHT)), (0, y))
        for glyph in line.letters:
            x0, y0, x1, y1 = glyph.box
            box = x0 - left, max(y0 - top, 1) + y, x1 - left, min(y1 - top, INK_HEIGHT - 2) + y
            pen.rounded_rectangle(box, 3, outline=BOX, width=2)
            middle = glyph.box.centre[0] - left, y + INK_HEIGHT + TEXT_HEIGHT // 2
            pen.text(middle, glyph.label, TEXT, font, "mm")
    return picture


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", nargs="?", type=Path, default=uncial_resources.WELCOME_PICTURE)
    draw().save(parser.parse_args().out, quality=88, subsampling=0)
