"""What a typed query asks for: letters, whole words, every nomen sacrum, or a passage."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from uncial.document.abbreviations import has_nomina_sacra
from uncial.document.alphabet import Alphabet
from uncial.search.hits import Hit, Text
from uncial.search.query import Query
from uncial.search.verses import find_verses, reference_in, verse_remarks
from uncial.search.words import find_nomina_sacra, find_words

NOMINA_SACRA = "nomina sacra"
_KIND_NAMES = NOMINA_SACRA, "nomen sacrum"


@dataclass(frozen=True)
class Question:
    """A search that is ready to run.

    `find` takes the text and the most hits to give. They come best first, unless it `is_in_order`
    of the pages. The text must be divided into words and verses if it `needs_words`. `remarks` say
    what may have been missed, given whether anything was found.
    """

    title: str
    find: Callable[[Text, int], list[Hit]]
    is_by_example: bool = False
    needs_words: bool = False
    is_in_order: bool = False
    remarks: Callable[[Text, bool], list[str]] = lambda text, is_found: []


def question_of(
    typed: str, alphabet: Alphabet, with_itacisms: bool = False, is_whole: bool = False
) -> Question:
    """Decide what a query asks for: a passage, every nomen sacrum, or letters.

    Args:
        typed: The query.
        alphabet: That of the pages.
        with_itacisms: Whether vowels that scribes interchange match each other.
        is_whole: Whether only whole words match.

    Raises:
        UncialError: If there is nothing in it to search for.
    """
    if reference := reference_in(typed):
        find = partial(find_verses, reference)
        return Question(
            str(reference), find, needs_words=True, is_in_order=True, remarks=verse_remarks
        )
    if " ".join(typed.lower().split()) in _KIND_NAMES and has_nomina_sacra(alphabet):
        return Question(
            NOMINA_SACRA, find_nomina_sacra, needs_words=True, is_in_order=True, remarks=_undivided
        )
    query = Query.of(typed, alphabet, with_itacisms, is_whole)
    if not query.needs_words:
        return Question(query.text, partial(find_words, query))
    return Question(query.text, partial(find_words, query), needs_words=True, remarks=_undivided)


def _undivided(text: Text, is_found: bool) -> list[str]:
    pages = [page for page, start, stop in text.main_parts() if stop > start]
    if not (lacking := sum(not page.is_divided for page in pages)):
        return []
    return [
        f"{lacking} of the {len(pages)} pages cannot be divided into words without a word list,"
        " so a weak hit there may be part of a word."
    ]
