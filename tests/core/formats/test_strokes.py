import numpy as np
import pytest

from support.strokes import drawn
from uncial.errors import FileError
from uncial.formats.strokes.files import gather_drawings, read_drawings
from uncial.formats.strokes.inkml import inkml_bytes
from uncial.pen.drawing import Drawing

HP = ".VERSION 1.0\n.COORD X Y T\n.SEGMENT CHARACTER\n.PEN_DOWN\n1 2 0\n3 4 0\n.PEN_UP\n"
STANDARD = """.COORD Y X
.HIERARCHY WORD CHARACTER
.WRITER_ID scribe
.SEGMENT WORD 0-2 OK "ab"
.SEGMENT CHARACTER 0:0-0:1 ?
   "a"
.SEGMENT CHARACTER 0:2-2 OK "\\""
.PEN_DOWN
 1 10
 2 20
 3 30
.PEN_UP
 9 9
.PEN_UP
.PEN_DOWN
 4 40
"""


def read(tmp_path, text, name="drawing.txt", encoding="utf-8"):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_bytes(text.encode(encoding))
    return [
        (x.label, x.writer, [y.tolist() for y in x.strokes]) for x in read_drawings(tmp_path / name)
    ]


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("utf-8-sig", "\r")]
)
def test_segments_count_components_and_points_and_y_grows_upwards(tmp_path, encoding, end):
    assert read(tmp_path, STANDARD.replace("\n", end), encoding=encoding) == [
        ("a", "scribe", [[[10, -1], [20, -2]]]),
        ('"', "scribe", [[[30, -3]], [[40, -4]]]),
    ]


def test_hp_names_give_the_class_and_the_writer(tmp_path):
    assert read(tmp_path, HP, "usr_16/155t02.txt") == [("155", "usr_16", [[[1, 2], [3, 4]]])]


def test_inkml_differences_channels_and_views(tmp_path):
    text = """<ink xmlns="http://www.w3.org/2003/InkML">
    <definitions><context xml:id="c"><traceFormat>
    <channel name="T"/><channel name="X"/><channel name="Y" orientation="-ve"/>
    </traceFormat></context></definitions>
    <trace xml:id="t" contextRef="#c">0 10 20, 1'2'-3, 2"1"0, 3 * *, 4!5!#A</trace>
    <traceGroup><annotation type="truth">x</annotation><traceView traceDataRef="#t" from="2"/>
    <trace type="penUp">7 7</trace><trace>1 1</trace></traceGroup></ink>"""
    assert read(tmp_path, text) == [
        ("x", "", [[[12, -17], [15, -14], [19, -11], [5, -10]], [[1, 1]]])
    ]


def test_own_drawings_come_back_with_their_labels(tmp_path):
    drawing = Drawing(drawn("Η").strokes, '<&">')
    ((label, _, strokes),) = read(tmp_path, inkml_bytes([drawing]).decode())
    assert label == drawing.label
    assert np.allclose(strokes, drawing.strokes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("Dear reader", "not UNIPEN"),
        (".COORD X Y\n.PEN_DOWN\n.PEN_UP", "no .PEN_DOWN with points"),
        (HP.replace("3 4", "3 four"), "after line 4"),
        (HP.replace("3 4 0", "3"), "after line 4"),
        (HP.replace("3 4", "nan 4"), "finite"),
        (STANDARD.replace("0:2-2", "0-7"), "line 7"),
        ("<ink><trace>1 2, 3</trace></ink>", "not a list of points"),
        ("<ink><trace>1 1e999</trace></ink>", "finite"),
        ("<ink><trace/></ink>", "no trace"),
        ("<ink><trace>1 2", "well-formed"),
        ("<html/>", "not InkML"),
        ('<ink><traceGroup><traceView traceDataRef="gone"/></traceGroup></ink>', "gone"),
        ('<ink><traceGroup id="g"><traceView traceDataRef="g"/></traceGroup></ink>', "circle"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, text, cause):
    with pytest.raises(FileError, match=f"drawing.txt: .*{cause}"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "change",
    [{"xy": [[0, np.nan]] * 2}, {"stroke_offsets": [0, 9]}, {"labels": ["a", "b"]}, {"xy": [1, 2]}],
)
def test_arrays_that_do_not_fit_are_refused(tmp_path, change):
    arrays = {
        "xy": [[0, 0], [1, 1]],
        "stroke_offsets": [0, 2],
        "sample_offsets": [0, 1],
        "labels": ["a"],
    }
    np.savez(tmp_path / "good.npz", **arrays)
    np.savez(tmp_path / "bad.npz", **arrays | change)
    drawings, failures = gather_drawings([tmp_path])
    assert [x.label for x in drawings] == ["a"]
    assert [x.path for x in failures] == [str(tmp_path / "bad.npz")]


def test_real_files_give_what_they_declare(shared):
    for path in (shared / "pen/formats/inkml").iterdir():
        text = path.read_text()
        assert sum(len(x.strokes) for x in read_drawings(path)) == text.count("<trace id")
    words = read_drawings(shared / "pen/formats/unipen/nici_words.dat")
    assert (len(words), words[0].label, words[0].writer) == (121, "abdomen", "ANTON")
    digits = read_drawings(shared / "pen/formats/unipen/lipitk_testword.txt")
    assert [len(x.strokes) for x in digits] == [1, 2, 1]
