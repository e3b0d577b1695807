"""An XML import says which words in Latin letters it takes as Greek."""

import pytest

from uncial.document.alphabet import load_alphabet
from uncial.formats.readers.build import build
from uncial.formats.readers.registry import pasted_drafts

GREEK = load_alphabet()
LINE = "εν αρχη ην ο λογος και ο λογος"
TOLD = "typed in Latin letters, but taken as greek-uncial: "


def tei(text):
    return "<ab><lb/>" + "".join(f"<w>{word}</w>" for word in text.split()) + "</ab>"


def alto(text):
    words = "".join(f'<String CONTENT="{word}"/>' for word in text.split())
    line = f'<TextLine HPOS="0" VPOS="0" WIDTH="900" HEIGHT="40">{words}</TextLine>'
    return f"<alto><Layout><Page><TextBlock>{line}</TextBlock></Page></Layout></alto>"


def page_xml(text):
    line = f'<Coords points="0,0 900,40"/><TextEquiv><Unicode>{text}</Unicode></TextEquiv>'
    return f"<PcGts><Page><TextRegion><TextLine>{line}</TextLine></TextRegion></Page></PcGts>"


def told(content):
    (draft,) = pasted_drafts(content, GREEK)
    return [x.removeprefix(TOLD) for x in build(draft, GREEK, None)[1] if x.startswith(TOLD)]


@pytest.mark.parametrize("kind", [tei, alto, page_xml, str])
def test_whole_words_of_look_alikes_are_listed_once(kind):
    assert told(kind(f"{LINE} cut to cut")) == ["cut, to"]
    assert told(kind(f"{LINE} λoγoς margin")) == []


def test_nothing_is_said_of_words_that_keep_their_latin_letters():
    assert told(tei("the leaf was cut to fit")) == []
    assert told(f'{tei(LINE)}<note place="margin">cut</note>') == []
