import numpy as np
import pytest

from support.strokes import drawn
from uncial.errors import FileError
from uncial.pen.drawing import Drawing
from uncial.pen.stroke_files.files import gather_drawings, read_drawings
from uncial.pen.stroke_files.inkml import inkml_bytes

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


A, B, C = (f".PEN_DOWN\n{n} {n}\n.PEN_UP\n" for n in (1, 2, 3))


@pytest.mark.parametrize(
    "layout", [f"{{}}{A}{{}}{B}{B}{{}}{C}", f"{A}{{}}{B}{B}{{}}{C}{{}}"], ids=["before", "after"]
)
def test_segments_of_unknown_span_take_the_ink_beside_them(tmp_path, layout):
    text = layout.format(*(f'.SEGMENT CHARACTER ? ? "{label}"\n' for label in "abc"))
    assert read(tmp_path, text) == [
        ("a", "", [[[1, -1]]]),
        ("b", "", [[[2, -2]], [[2, -2]]]),
        ("c", "", [[[3, -3]]]),
    ]


def test_each_set_counts_afresh_and_a_range_may_be_open(tmp_path):
    text = f'{A}{B}{C}.SEGMENT WORD 1-\n.START_SET two\n.SEGMENT WORD -1 OK "a\\tb\nc"\n{C}{A}{B}'
    assert read(tmp_path, text) == [
        ("", "", [[[2, -2]], [[3, -3]]]),
        ("a\tb c", "", [[[3, -3]], [[1, -1]]]),
    ]


def test_a_header_gives_channels_units_and_writer_but_its_prose_gives_nothing(tmp_path):
    text = ".INCLUDE tablet.doc\n.PEN_DOWN\n0 10 20 7\n"
    with pytest.raises(FileError, match=r"tablet\.doc, which it includes, is not beside it"):
        read(tmp_path, text)
    (tmp_path / "tablet.doc").write_text(
        ".COORD T X Y P\n.X_POINTS_PER_INCH 254\n.Y_POINTS_PER_MM 20\n.WRITER_ID scribe\n"
        ".DATA_INFO Older files had\n   .COORD X Y\n"
    )
    assert read(tmp_path, text) == [("", "scribe", [[[10, -10]]])]


def test_a_header_is_never_taken_from_another_folder(tmp_path):
    (tmp_path / "other.doc").write_text(".WRITER_ID stranger\n")
    assert read(tmp_path, f".INCLUDE ../other.doc\n{A}", "own/a.dat") == [("", "", [[[1, -1]]])]


NESTED = """<definitions><traceGroup xml:id="g">
<trace type="penUp">0 0</trace>
<traceGroup><trace>1 0, 2 0, 3 0</trace><trace>4 0</trace></traceGroup>
<trace>5 0, 6 0</trace></traceGroup>
<traceView xml:id="v" traceDataRef="#g" from="2:1:2"/></definitions>"""


@pytest.mark.parametrize(
    ("body", "xs"),
    [
        (f'{NESTED}<traceView traceDataRef="#g" from="2" to="2"/>', [[1, 2, 3], [4]]),
        (f'{NESTED}<traceView traceDataRef="#g" from="2:1:3" to="3:1"/>', [[3], [4], [5]]),
        (f'{NESTED}<traceView traceDataRef="#v" from="1:1:2" to="1:1"/>', [[3]]),
        (
            '<trace xml:id="a" continuation="begin">1 0</trace><trace>9 0</trace>'
            '<trace xml:id="b" continuation="middle" priorRef="#a">2 0</trace>'
            '<trace continuation="end" priorRef="#b">3 0</trace>',
            [[1, 2, 3], [9]],
        ),
        (
            '<annotation type="truth">i</annotation><trace xml:id="a">1 0</trace>'
            '<traceGroup><trace>2 0</trace></traceGroup><traceView traceDataRef="#a"/>',
            [[1], [2]],
        ),
        (
            '<context><canvas><traceFormat><channel name="X"/><channel name="Y"/></traceFormat>'
            '</canvas><inkSource><traceFormat><channel name="T"/><channel name="X"/>'
            '<channel name="Y"/></traceFormat></inkSource></context><trace>7 1 0</trace>',
            [[1]],
        ),
    ],
    ids=["group", "points", "view of a view", "continued", "loose and grouped", "canvas"],
)
def test_inkml_gives_the_strokes_that_it_shows(tmp_path, body, xs):
    ((_, _, strokes),) = read(tmp_path, f"<ink>{body}</ink>")
    assert [[x for x, _ in stroke] for stroke in strokes] == xs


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
