import json

import pytest

from uncial.document.alphabet import Alphabet, Letter, load_alphabet, shipped_alphabets
from uncial.document.leiden import parse_transcription
from uncial.document.page import Box, Glyph, Mark
from uncial.document.text import in_full, read_text, spell, written
from uncial.errors import FileError
from uncial.files import distinct_stems, natural_order
from uncial.formats.table import csv_bytes

GREEK = load_alphabet()


def labels(text, alphabet=GREEK):
    return "".join(token.label for token in spell(text, alphabet)[0])


def glyph(label, *marks):
    return Glyph(Box(0, 0, 1, 1), (0, 0), label, marks=frozenset(marks))


@pytest.mark.parametrize("text", ["λόγος τῷ", "λόγοσ τω", "ΛΟΓΟΣ ΤΩ", "λογοϲ, 12 τῳ-", "ΛOΓOC ΤΩ"])
def test_sigmas_accents_case_and_look_alikes_are_one_spelling(text):
    assert labels(text) == "ΛΟΓΟϹΤΩ"


def test_marks_stay_on_their_letter_from_text_to_text():
    text = "Θ̅Υ̅Α̣Ϊ" + "Ω¯"
    tokens, _ = spell(text, GREEK)
    assert [sorted(t.marks) for t in tokens] == [["overline"]] * 2 + [
        ["uncertain"],
        ["diaeresis"],
        ["final-nu"],
    ]
    assert spell(written(glyph(t.label, *t.marks) for t in tokens), GREEK)[0] == tokens


def test_signs_and_final_strokes_are_spelled_out_for_context():
    assert "".join(in_full(spell("ϗ τω¯", GREEK)[0], GREEK)) == "ΚΑΙΤΩΝ"


def test_an_editors_marks_are_written_with_leiden_brackets():
    glyphs = [glyph("Α"), glyph("Β", Mark.SUPPLIED, Mark.WORD_START), glyph("Γ", Mark.SUPPLIED)]
    glyphs += [glyph(""), glyph("Δ", Mark.ERASED), glyph("?", Mark.GAP)]
    assert written(glyphs) == "Α [ΒΓ]⟦Δ⟧[…]"


def test_titles_and_blank_lines_are_not_lines():
    lines = parse_transcription(
        "Acts, chapter 5\n\n3 ειπεν δε\nο πετροσ\nανανια\n\nδια τι\n", GREEK
    )
    assert [(line.number, line.starts_column) for line in lines] == [
        (3, True),
        (4, False),
        (5, False),
        (7, True),
    ]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1253"]
)
def test_a_transcription_reads_alike_in_any_ordinary_encoding(tmp_path, encoding):
    path = tmp_path / "page.txt"
    path.write_bytes("Είπεν δε\r\nο Πέτρος\r\n".encode(encoding))
    lines = parse_transcription(read_text(path, GREEK), GREEK)
    assert ["".join(line.labels) for line in lines] == ["ΕΙΠΕΝΔΕ", "ΟΠΕΤΡΟϹ"]


@pytest.mark.parametrize("encoding", GREEK.encodings)
@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_greek_code_pages_are_told_apart(tmp_path, encoding, case):
    text = case("εν αρχη ην ο λογος και ο λογος ην προς τον θεον")
    (tmp_path / "page.txt").write_bytes(text.encode(encoding))
    assert read_text(tmp_path / "page.txt", GREEK) == text


def test_supplied_text_may_run_over_a_lines_edge_and_starts_no_column():
    lines = parse_transcription("εν αρ[χη\n[ην ο]\nλο]γος\n]και[\n[[ο]]\n", GREEK)
    assert ["".join(line.labels) for line in lines] == ["ΕΝΑΡ", "ΓΟϹ", "ΚΑΙ", "Ο"]
    assert [line.starts_column for line in lines] == [True, False, False, False]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        ("ειπεν δε ο πετροσ\nανανια ".encode() + b"\xeb", "line 2"),
        (b"just English", "no letters"),
        (b"\x89PNG\0\0\0\0\0", "not text"),
    ],
)
def test_a_file_that_is_no_transcription_is_named(tmp_path, content, cause):
    (tmp_path / "page.txt").write_bytes(content)
    with pytest.raises(FileError, match=rf"page\.txt.*{cause}"):
        read_text(tmp_path / "page.txt", GREEK)


def test_ligatures_are_matched_before_their_letters():
    alphabet = Alphabet("own", (Letter("c"), Letter("t"), Letter("ct"), Letter("a")))
    assert [token.label for token in spell("Acta", alphabet)[0]] == ["a", "ct", "a"]


def test_keys_follow_beta_code_and_a_greek_keyboard_works():
    assert [GREEK.typed(key) for key in "qQcwςά!"] == ["Θ", "Θ", "Ξ", "Ω", "Ϲ", "Α", None]
    assert load_alphabet("old-english").in_script("TaDAw") == "þaðæƿ"


@pytest.mark.parametrize("name", shipped_alphabets())
def test_an_alphabet_survives_its_own_file(tmp_path, name):
    (tmp_path / "own.json").write_text(json.dumps(load_alphabet(name).as_data()))
    assert load_alphabet(tmp_path / "own.json") == load_alphabet(name)


@pytest.mark.parametrize(
    "letters", [[], [{"label": "a"}] * 2, [{"label": 3}], [{"label": "a", "key": 1}], 7]
)
def test_a_broken_alphabet_is_refused(tmp_path, letters):
    (tmp_path / "own.json").write_text(json.dumps({"name": "own", "letters": letters}))
    with pytest.raises(FileError, match="not an alphabet"):
        load_alphabet(tmp_path / "own.json")


def test_names_sort_naturally_and_never_collide_or_steer():
    assert sorted(["page10", "Page2"], key=natural_order) == ["Page2", "page10"]
    assert distinct_stems(["a", "A", "a-2", "../x"]) == ["a", "A-3", "a-2", "_x"]


def test_a_formula_stays_text_in_csv():
    assert csv_bytes([["=1+1", -2, "Α"]]).decode("utf-8-sig") == "'=1+1,-2,Α\r\n"


def test_an_expansion_is_not_on_the_page_but_a_word_in_brackets_is():
    (line,) = parse_transcription("τοῦ θ(εο)ῦ κ(αὶ) (ἐν)", GREEK)
    assert "".join(line.labels) == "ΤΟΥΘΥΚΕΝ"
