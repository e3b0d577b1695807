import io
import tracemalloc
import zipfile

import pytest

import uncial
from support import leaves
from support.exchange import Imported, exported
from support.projects import leaf_page
from support.shared import SHARED
from uncial.errors import FileError
from uncial.formats import archive
from uncial.formats.word import word_text
from uncial.imaging.loader import png_bytes
from uncial.project.store import Project


def zipped(path, entries, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method, compresslevel=1) as file:
        for name, content in entries.items():
            file.writestr(name, content)
    return path


def transkribus_export(path, with_image=True):
    entries = {
        "log.txt": "Export job",
        "12/Βίβλος/mets.xml": "<mets/>",
        "12/Βίβλος/page/leaf.xml": exported(leaf_page(), "page"),
        "12/Βίβλος/alto/leaf.xml": exported(leaf_page(), "alto"),
        "12/Βίβλος/txt/leaf.txt": "\n".join(leaves.leaf_lines()),
        "__MACOSX/12/._leaf.png": "x",
    }
    return zipped(
        path, entries | ({"12/Βίβλος/leaf.png": png_bytes(leaves.leaf())} if with_image else {})
    )


@pytest.mark.parametrize("with_image", [True, False])
def test_an_export_of_transkribus_gives_each_page_once(tmp_path, with_image):
    result = Imported(tmp_path, path := transkribus_export(tmp_path / "job.zip", with_image))
    assert leaves.letters_of(result.page) == leaves.letters_of(leaf_page())
    assert all(note.startswith(str(path)) for note in result.notes)
    if with_image:
        with Project(result.path) as project:
            image = project.source(result.entries[0]).path
        assert image == tmp_path / "imported images" / "job" / "12" / "Βίβλος" / "leaf.png"
        assert Imported(tmp_path, path).entries[0].image == result.entries[0].image


def test_a_zip_can_be_trained_on(tmp_path):
    model = uncial.train([transkribus_export(tmp_path / "job.zip")], base=leaves.starter())
    assert "leaf" in model.provenance["pages"]


@pytest.mark.slow
def test_an_export_of_escriptorium(shared, tmp_path):
    result = Imported(tmp_path, SHARED / "cases" / "20-export.zip")
    assert len(result.page.lines) == 27 and not result.entries[0].image.is_awaited


@pytest.mark.parametrize("name", ["../out.txt", "a/../../out.txt", "..\\out.txt", "C:/out.txt"])
def test_an_entry_that_points_outside_is_refused(tmp_path, name):
    with pytest.raises(FileError, match="outside its folder"):
        archive.unpacked(zipped(tmp_path / "a.zip", {"a.txt": "α", name: "α"}), {".txt"})


def test_odd_entries_stay_inside_the_folder(tmp_path):
    link = zipfile.ZipInfo("link.txt")
    link.external_attr = 0o120777 << 16
    entries = {f"{tmp_path}/out.txt": "α", "con/a:b.txt": "α", link: str(tmp_path)}
    folder = archive.unpacked(zipped(tmp_path / "a.zip", entries), {".txt"})
    assert {x.name for x in folder.rglob("*.txt")} == {"out.txt", "a_b.txt"}
    assert (folder / "con_").is_dir() and not (tmp_path / "out.txt").exists()


def many_entries(path):
    """Its list of entries is that of one, repeated."""
    content = zipped(io.BytesIO(), {"a.txt": ""}).getvalue()
    start, end = content.index(b"PK\1\2"), content.index(b"PK\5\6")
    listing, record = content[start:end] * 400_000, bytearray(content[end:])
    record[12:16] = len(listing).to_bytes(4, "little")
    path.write_bytes(content[:start] + listing + record)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda x: zipped(x, {"word/document.xml": bytes(110_000_000)}), "100 times its size"),
        (many_entries, "more entries than the limit"),
        (lambda x: zipped(x, {"word/document.xml": "α"}, zipfile.ZIP_BZIP2), "unusual method"),
        (lambda x: x.write_bytes(zipped(io.BytesIO(), {"a.txt": "α"}).getvalue()[:40]), "damaged"),
        (lambda x: zipped(x, {"Α.txt": "α", "α.txt": "β"}), "one file on Windows|not a Word"),
    ],
)
def test_a_zip_or_document_past_a_limit_is_refused_in_little_memory(tmp_path, make, cause):
    make(path := tmp_path / "a.zip")
    tracemalloc.start()
    try:
        for read in word_text, lambda x: archive.unpacked(x, {".txt", ".xml"}):
            with pytest.raises(FileError, match=cause):
                read(path)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


def test_a_documents_text_has_its_own_limit(tmp_path):
    with pytest.raises(FileError, match="over the limit of 50 MB"):
        word_text(zipped(tmp_path / "a.docx", {"word/document.xml": bytes(51_000_000)}))
