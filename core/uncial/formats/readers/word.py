"""A transcription in a Word document, which is read as plain text is."""

import re

from uncial.document.leiden import is_title_of_part
from uncial.formats.readers.draft import Draft
from uncial.formats.readers.import_file import ImportFile
from uncial.formats.readers.plain import drafts_of
from uncial.formats.word import HEADING, word_text

# Uncial's own export has these under their headings, after the main text.
_ASIDES = re.compile(
    f"{HEADING}(?:Title|Margin|Between the lines|Of another page|Cut by the frame)"
    "(?: \\((?:partly )?unchecked\\))?\n(?:\\d+ .*\n?)*"
)


def read_word(file: ImportFile) -> list[Draft]:
    """Read the Word document `file` as plain text, leaving out the titles and margins that Uncial's
    own export adds."""
    text, left_out = word_text(file.path)
    text, left_out["title or margin"] = _ASIDES.subn("", text)
    # A heading is a title even in the text's own script.
    text, left_out["heading"] = re.subn(f"{HEADING}(.*)", _as_title, text)
    drafts = drafts_of(text, file.path, file.alphabet)
    for draft in drafts[:1]:
        draft.pass_over(left_out.elements())
    return drafts


def _as_title(heading: re.Match[str]) -> str:
    return heading[1] if is_title_of_part(heading[1]) else ""
