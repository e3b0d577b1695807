import csv
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from support.letters import drawn, save_npz
from uncial.classifiers.method import Method
from uncial.errors import Cancelled, FileError, UncialError
from uncial.formats.letter_files import folder_of
from uncial.lab import tuning
from uncial.lab.evaluation import evaluate, folds_of
from uncial.lab.letter_sets import load_letters
from uncial.lab.studies import PEN, SCRIPTS, STUDIES, Plan, run_study
from uncial.lab.studies.spelling import spell_out, words_in
from uncial.reports.content import Report, Table
from uncial.reports.files import PAGE, report_files

QUICK = Method(features=("gradients",), augment=("rotate", "slant"))
WORDS = words_in("THE HAT HATE HEAT HOT LOT LET HALT HOLE TOLL TALL TALE LATE ZEAL AXE EXALT OX")


def test_every_letter_is_tested_once_and_writers_stay_whole():
    for letters in drawn(), replace(drawn(), groups=None):
        folds = folds_of(letters, seed=3)
        assert sorted(np.concatenate([fold.test for fold in folds])) == list(range(len(letters)))
        assert not any(np.intersect1d(*fold).size for fold in folds)
    for train, test in folds_of(drawn(), seed=3):
        assert not set(drawn().groups[train]) & set(drawn().groups[test])


def test_added_examples_never_reach_the_test_side():
    """A rotated copy on the other side of a split would give a meaningless label away."""
    labels = np.random.default_rng(0).permutation(drawn().labels)
    assert evaluate(replace(drawn(), labels=labels), QUICK, effort=0.1).accuracy < 0.3
    assert evaluate(drawn(), QUICK, effort=0.1).accuracy > 0.95


def test_too_few_letters_get_a_plain_message():
    with pytest.raises(UncialError, match="at least 10 labelled"):
        evaluate(drawn()[np.arange(5)], QUICK)


def test_the_search_adds_the_feature_that_helps_and_can_be_stopped(monkeypatch):
    monkeypatch.setattr(tuning, "FEATURES", ("loops", "gradients"))
    monkeypatch.setattr(tuning, "CLASSIFIERS", ("bayes",))
    found = tuning.find_best(drawn(each=6))
    assert "gradients" in found.method.features
    assert (found.accuracy > 0.9, found.tested) == (True, 16)

    def stop(share, activity):
        raise Cancelled

    with pytest.raises(Cancelled):
        tuning.find_best(drawn(), progress=stop)


def test_words_are_spelled_with_unseen_images_and_never_counted():
    pool = np.arange(0, len(drawn()), 2)
    spelling = spell_out(drawn(), pool, WORDS, seed=0)
    assert set(np.concatenate(spelling.words)) <= set(pool)
    spelled = {"".join(drawn().labels[word]) for word in spelling.words}
    counted = set(map("".join, spelling.counted))
    assert (spelled & counted, spelled | counted) == (set(), set(WORDS))


@pytest.mark.parametrize("name", [x for x in STUDIES if x not in (PEN, SCRIPTS)])
@pytest.mark.slow
def test_a_study_gives_tables_plots_and_one_page_that_needs_nothing_else(name):
    files = report_files(run_study(name, drawn(each=5), Plan(splits=1, words=WORDS)))
    page = files[PAGE].decode()
    assert page.count('src="data:image/png') == page.count("src=") > 0
    for stem in (x.removesuffix(".png") for x in files if x.endswith(".png")):
        assert ElementTree.fromstring(files[f"{stem}.svg"]).tag.endswith("svg")
    tables = [x.decode("utf-8-sig") for stem, x in files.items() if stem.endswith(".csv")]
    assert all(len({*map(len, csv.reader(table.splitlines()))}) == 1 for table in tables)
    assert any("deviation" in table for table in tables)


def test_labels_stay_text_in_a_report():
    files = report_files(Report("<i>", ["a & b"], [Table("t", "", ["letter"], [["=<b>"]])]))
    assert b"<b>" not in files[PAGE]
    assert b"<i>" not in files[PAGE]
    assert b"'=<b>" in files["t.csv"]


def test_a_folder_per_letter_and_an_npz_give_the_same_set(tmp_path):
    letters = drawn("Aa<Z", 3)
    for at, label in enumerate(letters.labels.tolist()):
        (folder := tmp_path / "set" / folder_of(label)).mkdir(parents=True, exist_ok=True)
        Image.fromarray((255 - 230 * letters.images[at]).astype(np.uint8)).save(
            folder / f"{at}.png"
        )
    folders, npz = (
        load_letters(tmp_path / "set"),
        load_letters(save_npz(letters, tmp_path / "a.npz")),
    )
    order = np.argsort(npz.labels, kind="stable")
    assert folders.labels.tolist() == npz.labels[order].tolist()
    assert folders.images == pytest.approx(npz.images[order])
    assert npz.images == pytest.approx(letters.images, abs=0.3)


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({"images": np.zeros((2, 4, 4))}, "no array called labels"),
        ({"images": np.zeros((2, 4)), "labels": [1, 2]}, "shape"),
        ({"images": np.zeros((2, 4, 4)), "labels": [1]}, "not as many labels"),
        ({"images": np.full((1, 4, 4), np.nan), "labels": [1]}, "not finite"),
        ({"images": np.array([{}]), "labels": [1]}, "plain arrays"),
    ],
)
def test_a_bad_set_is_named_with_its_cause(tmp_path, arrays, cause):
    np.savez(tmp_path / "bad.npz", **arrays)
    with pytest.raises(FileError, match=rf"bad\.npz: .*{cause}"):
        load_letters(tmp_path / "bad.npz")
