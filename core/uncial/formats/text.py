"""Plain text: a manuscript line per line, and a blank line between columns."""

from uncial.document.gaps import measured
from uncial.document.page import Page
from uncial.document.text import written


def page_text(page: Page) -> str:
    """The transcription of a page's main columns. Titles and notes are left out.

    Args:
        page: One of the pages from `read`.

    Returns:
        A line of text for each line of the manuscript, with a blank line between columns. An unread
        place has a question mark for each letter that would fill it, as in `[???]`.
    """
    columns = ([written(measured(line).glyphs) for line in column.lines] for column in page.columns)
    blocks = ("".join(f"{text}\n" for text in column if text) for column in columns)
    return "\n".join(block for block in blocks if block)
