"""Plain text: a manuscript line per line, and a blank line between columns."""

from uncial.document.gaps import measured
from uncial.document.page import Line, Mark, Page
from uncial.document.text import written


def page_text(page: Page) -> str:
    """The transcription of a page's main columns. Titles and notes are left out.

    Args:
        page: One of the pages from `read`.

    Returns:
        A line of text for each line of the manuscript, with a blank line between columns. An unread
        place has a question mark for each letter that would fill it, as in `[???]`. On a
        fragment, a hole of about three letters is `[±3]`, and a broken edge is an open bracket.
    """
    columns = (map(_line_text, column.lines) for column in page.columns)
    blocks = ("".join(f"{text}\n" for text in column if text) for column in columns)
    return "\n".join(block for block in blocks if block)


def _line_text(line: Line) -> str:
    letters = measured(line).letters
    opens, closes = (
        len(letters) > 1 and Mark.LOST in letters[at].marks and not letters[at].extent
        for at in (0, -1)
    )
    text = written(letters[opens : len(letters) - closes])
    return ("]" if opens else "") + text + ("[" if closes else "")
