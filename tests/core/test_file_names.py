import unicodedata
from pathlib import PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from uncial.files import distinct_stems, safe_stem
from uncial.formats.letter_files import folder_of, label_of

ALIKE = ["Α", "α", "ά", "\u03b1\u0301", "\u1f71", "σ", "ς", "Σ", "con", "CON", "a", "A", "𐌰", "😀"]


def as_on_a_mac(name):
    return unicodedata.normalize("NFD", name).casefold()


@pytest.mark.parametrize("name", ["con", "NUL", "Com1", "aux.1r", "lpt² .x", "conout$", "prn. "])
def test_no_name_is_one_of_the_devices_of_windows(name):
    assert PureWindowsPath(f"{name}.txt").is_reserved()
    assert not PureWindowsPath(f"{safe_stem(name)}.txt").is_reserved()


def test_an_ordinary_name_is_left_alone():
    names = ["console", "φύλλο 1", "f. 1r"]
    assert distinct_stems(names) == names


@given(st.lists(st.sampled_from([*ALIKE, "α-2", "ᾧ" * 300, "ᾧ" * 301]) | st.text(), max_size=12))
def test_stems_stay_apart_and_within_any_file_systems_length(names):
    stems = distinct_stems(names)
    assert len(set(map(as_on_a_mac, stems))) == len(names)
    assert all(len(unicodedata.normalize("NFD", x).encode()) < 220 and x[-1] != "." for x in stems)


def test_the_folders_of_letters_stay_apart_and_give_their_labels_back():
    folders = [folder_of(label, ALIKE) for label in ALIKE]
    assert len(set(map(as_on_a_mac, folders))) == len(ALIKE) and folders[0] == "Α"
    assert not any(PureWindowsPath(folder).is_reserved() for folder in folders)
    assert list(map(label_of, folders)) == [unicodedata.normalize("NFC", x) for x in ALIKE]
