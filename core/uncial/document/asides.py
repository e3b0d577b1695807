"""Where a title or a note stands, as seen from the main text."""

from enum import StrEnum

from uncial.document.page import Line, Page, Region


class Side(StrEnum):
    TOP = "top"
    BOTTOM = "bottom"
    LEFT = "left"
    RIGHT = "right"


def place_of(aside: Region, page: Page) -> tuple[Side, Line | None]:
    """Say on which side of the `page`'s main text an `aside` stands.

    Returns:
        The side; and if that is left or right, the main line level with the aside's first line.
    """
    (left, y), (right, _) = min(aside.lines[0].path), max(aside.lines[0].path)
    heights = [point[1] for line in page.main_lines for point in line.path]
    if not heights or y < min(heights) - page.pitch / 2:
        return Side.TOP, None
    if y > max(heights) + page.pitch / 2:
        return Side.BOTTOM, None

    def gaps(column: Region) -> tuple[float, float]:
        xs = [point[0] for line in column.lines for point in line.path]
        return abs(min(xs) - right), abs(left - max(xs))

    column = min((x for x in page.columns if x.lines), key=lambda x: min(gaps(x)))
    before, after = gaps(column)
    line = min(column.lines, key=lambda x: abs(min(x.path)[1] - y))
    return Side.LEFT if before <= after else Side.RIGHT, line
