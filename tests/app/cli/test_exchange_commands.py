import csv
import io
from unittest.mock import Mock

import numpy as np
import pytest
from click.testing import CliRunner
from lxml import etree
from PIL import Image

import uncial
from support import leaves
from support.command import run
from support.exchange import exported
from support.iiif_server import CREDIT, serving
from support.projects import leaf_page
from uncial.formats.writers.registry import EXPORT_FORMATS
from uncial.reading.model_file import model_to_bytes
from uncial_app import cli


def test_a_greek_folder_goes_in_and_comes_out_in_every_format(tmp_path):
    folder = tmp_path / "Σιναϊτικός"
    for name in "φύλλο 10.JPG", "φύλλο 2.png":
        leaves.save(leaves.leaf(6, seed=len(name)), folder / name)
    (folder / "φύλλο 2.txt").write_text("\n".join(leaves.leaf_lines(6)), "utf-8")
    (folder / "mets.xml").write_text("<mets/>")
    result = run("import", folder, "--into", tmp_path / "p.uncial")
    assert (result.returncode, "2 pages imported" in result.stderr) == (0, True)
    # A project with labels would learn from them again for each export.
    run("import", *folder.glob("*[gG]"), "--into", tmp_path / "plain.uncial")
    for name, kind in EXPORT_FORMATS.items():
        out = tmp_path / name
        arguments = "export", tmp_path / "plain.uncial", "--format", name, "--out", out
        assert not CliRunner().invoke(cli.app, list(map(str, arguments))).exit_code
        stems = {path.name[:8].strip(".-") for path in out.rglob(f"*{kind.suffix or '.png'}")}
        assert stems == {"φύλλο 10", "φύλλο 2"}
    rows = list(
        csv.DictReader(io.StringIO(run("export", tmp_path / "p.uncial", "--format", "csv").stdout))
    )
    assert [(x["page"], x["origin"]) for x in (rows[0], rows[-1])] == [
        ("φύλλο 2", "aligned"),
        ("φύλλο 10", "predicted"),
    ]
    run("export", tmp_path / "plain.uncial", "--format", "tei", "--one-file", "--out", tmp_path)
    assert len(etree.parse(tmp_path / "plain.xml").findall(".//{*}pb")) == 2


def test_the_boxes_are_the_same_in_every_exif_orientation(tmp_path):
    T = Image.Transpose
    ways = None, T.FLIP_LEFT_RIGHT, T.ROTATE_180, T.FLIP_TOP_BOTTOM, T.TRANSPOSE, T.ROTATE_90
    for number, way in enumerate((*ways, T.TRANSVERSE, T.ROTATE_270), 1):
        image, exif = Image.fromarray(leaves.leaf()), Image.Exif()
        exif[0x0112] = number
        (image if way is None else image.transpose(way)).save(tmp_path / f"{number}.png", exif=exif)
    rows = list(csv.DictReader(io.StringIO(run("read", tmp_path, "--format", "csv").stdout)))
    boxes = np.array(
        [[int(row[side]) for side in ("left", "top", "right", "bottom")] for row in rows]
    )
    assert np.abs(boxes.reshape(8, -1, 4) - [g.box for g in leaf_page().glyphs()]).max() <= 1


def test_a_page_of_a_pdf_goes_out_with_an_image_that_other_tools_can_open(tmp_path):
    first, second = (Image.fromarray(leaves.leaf(n)) for n in (4, 5))
    first.save(tmp_path / "book.pdf", save_all=True, append_images=[second])
    out = tmp_path / "out"
    assert run("read", tmp_path / "book.pdf", "--format", "page").returncode == 2
    assert (
        run(
            "read", tmp_path / "book.pdf", "--pages", 2, "--format", "page", "--out", out
        ).returncode
        == 0
    )
    name = etree.parse(out / "book-2.xml").find("{*}Page").get("imageFilename")
    assert Image.open(out / name).size == second.size


def test_an_export_destroys_neither_the_scan_nor_a_transcription_beside_it(tmp_path):
    Image.fromarray(leaves.leaf(4)).save(scan := tmp_path / "leaf.pdf")
    before = scan.read_bytes()
    result = run("read", scan, "--format", "pdf", "--out", tmp_path)
    assert (result.returncode, scan.read_bytes()) == (1, before)
    assert "leaf.pdf: it is the scan itself" in result.stderr
    (tmp_path / "leaf.txt").write_text("my own")
    assert "leaf.txt.bak" in run("read", scan, "--out", tmp_path).stderr
    assert run("read", scan, "--out", tmp_path).returncode == 0
    assert [path.read_text() for path in tmp_path.glob("*.bak")] == ["my own"]


def test_a_name_in_a_file_never_steers_an_export(tmp_path):
    (tmp_path / "book.xml").write_text(
        '<TEI><text><body><pb n="../../a"/><lb/>αβγ<pb n="/b"/><lb/>δεζ</body></text></TEI>',
        "utf-8",
    )
    run("import", tmp_path / "book.xml", "--into", tmp_path / "p.uncial")
    assert run("export", tmp_path / "p.uncial", "--out", tmp_path / "x" / "y").returncode == 0
    assert [path.parent for path in tmp_path.rglob("*.txt")] == [tmp_path / "x" / "y"] * 2


def test_a_manifest_is_read_and_its_library_credited(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    with serving({"1r": leaves.leaf(4), "1v": leaves.leaf(5)}) as server:
        result = run("read", server.manifest_url, "--pages", "1v", "--format", "tei")
    root = etree.fromstring(result.stdout.encode())
    assert (len(root.findall(".//{*}lb")), CREDIT in result.stdout) == (5, True)


def test_an_import_does_not_swap_the_alphabet_of_a_labelled_project(leaf_file, tmp_path):
    (tmp_path / "a.txt").write_text("εν αρχη", "utf-8")
    run("import", tmp_path / "a.txt", "--into", tmp_path / "p.uncial")
    result = run("import", leaf_file, "--alphabet", "latin", "--into", tmp_path / "p.uncial")
    assert (result.returncode, "in the greek-uncial alphabet" in result.stderr) == (1, True)


def test_running_out_of_memory_is_said_plainly(monkeypatch, capsys):
    monkeypatch.setattr(cli, "app", Mock(side_effect=MemoryError))
    monkeypatch.setattr(cli, "use_utf8", Mock())
    monkeypatch.setattr(cli, "gc", Mock())
    with pytest.raises(SystemExit, match="1"):
        cli.main()
    assert "not enough memory" in capsys.readouterr().err


def test_a_bad_file_is_named_and_makes_no_project(tmp_path):
    (tmp_path / "a.box").write_text("Α 1 2 3 4\nΒ 1 2\n", "utf-8")
    result = run("import", tmp_path / "a.box", "--into", tmp_path / "p.uncial")
    assert (result.returncode, (tmp_path / "p.uncial").exists()) == (1, False)
    assert "a.box: line 2 is not" in result.stderr


def test_training_refuses_an_overlong_text_and_a_bad_corpus_first(leaf_file, tmp_path):
    leaf_file.with_suffix(".txt").write_text("α" * 200_001, "utf-8")
    assert "200,000 characters" in run("train", leaf_file, "--out", tmp_path / "m").stderr
    (tmp_path / "corpus.txt").write_bytes(bytes(1000))
    result = run("train", leaf_file, "--corpus", tmp_path / "corpus.txt", "--out", tmp_path / "m")
    assert "corpus.txt: it is not text" in result.stderr


def test_a_transcription_trains_the_same_model_however_it_was_saved(leaf_file):
    lines = [line.lower().replace("ϲ", "σ") for line in leaves.leaf_lines()]
    versions = (
        ("txt", "\n".join(leaves.leaf_lines()), "utf-8"),
        (
            "txt",
            "\r\n\r\n".join(f"{n} {x.replace('α', 'ά')}- " for n, x in enumerate(lines)),
            "cp1253",
        ),
        (
            "xml",
            f"<TEI><text><body><ab><lb/>{'<lb/>'.join(lines)}</ab></body></text></TEI>",
            "utf-16",
        ),
    )
    models = set()
    for suffix, text, encoding in versions:
        (path := leaf_file.with_suffix(f".{suffix}")).write_bytes(text.encode(encoding))
        models.add(model_to_bytes(uncial.train([leaf_file], base=leaves.starter())))
        path.unlink()
    assert len(models) == 1


@pytest.mark.parametrize("kind", ["page", "crops"])
def test_boxes_and_crops_train_a_model_from_nothing(leaf_file, tmp_path, kind):
    leaf_file.with_suffix(".xml").write_bytes(exported(leaf_page(), "page"))
    run("read", leaf_file, "--format", "crops", "--out", tmp_path / "crops")
    source = leaf_file if kind == "page" else tmp_path / "crops"
    assert run("train", source, "--out", tmp_path / "m").returncode == 0
    page, _ = leaves.read_pixels(leaves.leaf(seed=2), uncial.load_model(tmp_path / "m"))
    assert leaves.distance(leaves.letters_of(page), leaves.leaf_lines()) <= 6
