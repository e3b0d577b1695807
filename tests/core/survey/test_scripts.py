import cv2
import numpy as np
import pytest

from support import leaves
from support.collection import sorted_lines
from support.scripts import SCRIPTS, script_line
from uncial.errors import FileError, UncialError
from uncial.lab.studies import Plan
from uncial.lab.studies import scripts as study
from uncial.progress import silent
from uncial.survey.scripts import cnn, identifier
from uncial.survey.scripts.example_files import script_images
from uncial.survey.scripts.identifier import identify, train_scripts
from uncial.survey.scripts.methods import METHODS
from uncial.survey.scripts.model_file import load_scripts, save_scripts
from uncial.survey.scripts.pieces import WIDTH, Example, pieces_of, vote
from uncial.survey.scripts.strip import HEIGHT, strip_of
from uncial.survey.scripts.thinning import thinned
from uncial.survey.trainer import examples_in


def examples(seeds):
    return [Example(script_line(x, seed), x, f"{x} {seed}") for x in SCRIPTS for seed in seeds]


@pytest.mark.parametrize("method", METHODS)
def test_each_method_names_unseen_hands_and_survives_its_file(method, tmp_path, monkeypatch):
    if method == "cnn":
        monkeypatch.setattr(cnn, "MOST_EPOCHS", 12)
    model, unseen = train_scripts(examples(range(6)), [method]), examples(range(20, 23))
    verdicts, _ = identify(model, [x.image for x in unseen])
    assert [x.script for x in verdicts] == [x.script for x in unseen]
    save_scripts(model, path := tmp_path / "own.uncial-scripts")
    assert identify(load_scripts(path), [x.image for x in unseen])[0] == verdicts
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(FileError, match=r"own\.uncial-scripts"):
        load_scripts(path)


@pytest.mark.slow
def test_writing_unlike_every_example_is_none_of_these(shared):
    found = examples_in(shared / "scripts")[0]
    by_script = {x: [y for y in found if y.script == x] for x in {y.script for y in found}}
    model = train_scripts(
        [x for name in ("arabic", "greek", "hebrew", "latin") for x in by_script[name][:-6:4]],
        ["sift"],
    )
    for name, wanted in ("latin_caroline", identifier.NONE_OF_THESE), ("arabic", "arabic"):
        assert identify(model, [x.image for x in by_script[name][-6:]])[1].script == wanted


def test_a_strip_keeps_nothing_of_the_size_or_the_light():
    line = script_line("round", 1)
    other = cv2.resize(line, None, fx=2.5, fy=2.5) // 2 + 20
    assert strip_of(other).shape == pytest.approx(strip_of(line).shape, rel=0.1)
    assert pieces_of(line[:, :50]).shape == (1, HEIGHT, WIDTH)


@pytest.mark.parametrize("shape", [(1, 1), (3, 400), (400, 3), (64, 500)])
def test_blank_paper_has_no_pieces(shape):
    paper = np.random.default_rng(0).normal(200, 3, shape).astype(np.uint8)
    assert len(pieces_of(paper)) == 0


def test_thinning_keeps_a_ring_closed():
    ring = thinned(cv2.circle(np.zeros((40, 40), np.uint8), (20, 20), 12, 1, 7))
    assert ring.sum() < 2 * np.pi * 12 * 1.1
    assert cv2.connectedComponents(1 - ring, connectivity=4)[0] == 3


def test_the_majority_wins_and_more_votes_are_surer():
    few = np.array([[0.51, 0.49], [0.51, 0.49], [0, 1]])
    verdict = vote(("a", "b"), few)
    assert (verdict.script, verdict.votes) == ("a", {"a": 2, "b": 1})
    assert vote(("a", "b"), few[1:]).script == "b"
    assert vote(("a", "b"), few[:1]).confidence < vote(("a", "b"), few[:2]).confidence < 1


def test_what_cannot_be_learned_is_explained():
    with pytest.raises(UncialError, match="at least two, but all are angular"):
        train_scripts(examples([0])[:1])
    with pytest.raises(UncialError, match="No writing was found in the examples of blank"):
        train_scripts([*examples([0]), Example(np.full((60, 300), 220, np.uint8), "blank")])


def test_an_index_gives_groups_however_it_was_saved(tmp_path):
    index = sorted_lines(tmp_path) / "index.csv"
    index.write_text("Our lines\r\nGroup;File\r\nÆlfric;round\\0.png\r\n", "utf-16")
    groups = {path: group for path, _, group in script_images(tmp_path)}
    assert groups[tmp_path / "round/0.png"] == "Ælfric"
    assert len(set(groups.values())) == len(groups)
    index.write_text("file,group\nround/0.png,a\nround/0.png,b\n")
    with pytest.raises(FileError, match=r"index\.csv.*two groups"):
        script_images(tmp_path)


def test_the_study_never_learns_a_tested_group_or_a_second_source(tmp_path, monkeypatch):
    sorted_lines(tmp_path)
    for seed in 30, 31:
        leaves.save(script_line("round", seed), tmp_path / f"round_later/{seed}.png")
    found, learned, opinions = examples_in(tmp_path)[0], [], study._opinions

    def watched(seen, tested, *others):
        learned.append({x.group for x in seen} & {x.group for x in tested})
        return opinions(seen, tested, *others)

    monkeypatch.setattr(study, "_opinions", watched)
    monkeypatch.setattr(cnn, "MOST_EPOCHS", 2)
    parts = {x.name: x for x in study.run("sorted", found, Plan(), silent).parts}
    assert learned == [set()] * 3
    assert parts["confusion"].labels == list(SCRIPTS)
    assert np.array_equal(parts["confusion"].counts, 6 * np.eye(3))
    assert parts["second-source"].rows[0][::4] == ["round_later", "round"]
