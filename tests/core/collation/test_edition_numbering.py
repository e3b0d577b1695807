"""Which numbers of a running text are its verses."""

from uncial.document.alphabet import load_alphabet
from uncial.formats.editions.running import running_verses


def read(text):
    parsed = running_verses(text, load_alphabet())
    return [(x.place, word) for x in parsed.verses for word in x.text.split()], parsed.remarks


def test_the_number_of_a_note_starts_no_verse():
    words, (remark,) = read("1:5 αρχη¹ του 11 λογου\n1:6 φωνη\n")
    assert words == [("1:5", "αρχη"), ("1:5", "του"), ("1:5", "λογου"), ("1:6", "φωνη")]
    assert "left out" in remark


def test_bare_verse_numbers_count_between_full_references():
    words, remarks = read("1:5 αρχη 6 του 7 λογου\n1:8 φωνη 9 οδος\n2:1 και\n")
    assert [place for place, _ in words] == ["1:5", "1:6", "1:7", "1:8", "1:9", "2:1"]
    assert not remarks
