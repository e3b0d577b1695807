"""What the scholar asks for is done or reported, whatever else they do meanwhile."""

import gc
import threading
import weakref
from dataclasses import replace

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from support import leaves
from support.exchange import exported
from support.projects import leaf_page, refuse_writes
from support.scholar import rest, wait_until
from support.walk import Walk
from uncial.document.alphabet import Letter
from uncial.document.page import Origin
from uncial.project.store import Project
from uncial.workflows import importing
from uncial.workflows.exporting import ExportOptions
from uncial_app.gui.dialogs import records
from uncial_app.gui.state import jobs
from uncial_app.gui.state.exchange import export_paths

TEXT = "\n".join(leaves.leaf_lines())


@pytest.fixture
def hold():
    """Keeps a lane of a window busy, until what it returns is set."""
    gates = []

    def hold(scholar, job=jobs.ROUTE):
        gates.append(gate := threading.Event())

        def wait(progress):
            while not gate.wait(0.005):
                progress(0, "Waiting")

        scholar.session.work.submit(job, wait, lambda _: None)
        return gate

    yield hold
    for gate in gates:
        gate.set()


def images(folder, count):
    return [leaves.save(leaves.leaf(4, seed=n), folder / f"p{n}.png") for n in range(count)]


def export(scholar, folder, kind="text"):
    options, entries = ExportOptions(kind), scholar.session.entries
    scholar.state.exchange.export(entries, options, export_paths(entries, options, folder))


def test_exports_queue_where_they_can_be_seen_and_one_can_be_stopped(sit_down, tmp_path, hold):
    scholar = sit_down().open(*images(tmp_path, 3))
    gate, queue = hold(scholar), scholar.bench.status.queue
    for kind in "pdf", "tei", "text":
        export(scholar, tmp_path / kind, kind)
    scholar.choose("apply")
    scholar.state.exchange.find_images(tmp_path)
    wait_until(lambda: len(queue.menu().actions()) == len(scholar.session.work.queue) > 5)
    assert queue.isVisible()
    next(x for x in queue.menu().actions() if "3 pages as tei (waiting)" in x.text()).trigger()
    assert scholar.bench.status.remark.text() == "Stopped: Exporting 3 pages as tei"
    gate.set()
    scholar.wait()
    assert [len([*(tmp_path / x).glob("*")]) for x in ("pdf", "tei", "text")] == [3, 0, 3]


def test_files_that_are_dropped_one_after_another_all_arrive(scholar, tmp_path):
    (text := tmp_path / "book.txt").write_text(TEXT[::-1], "utf-8")
    for path in text, *images(tmp_path, 2):
        scholar.window.open_paths([path])
    scholar.wait()
    assert sorted(x.name for x in scholar.session.entries) == ["book", "leaf", "p0", "p1"]


def test_one_columns_paste_does_not_undo_the_last(sit_down, tmp_path):
    scholar = sit_down().open(leaves.save(leaves.leaf(12, columns=2), tmp_path / "two.png"))
    for column, lines in zip(scholar.page.columns, (slice(6), slice(6, 12)), strict=True):
        scholar.state.editing.paste(column.lines, "\n".join(leaves.leaf_lines()[lines]))
    scholar.wait()
    assert all(glyph.origin == Origin.ALIGNED for glyph in scholar.page.glyphs())


def test_a_letter_that_is_relabelled_while_a_text_aligns_stays(scholar, tmp_path, monkeypatch):
    from uncial.alignment import placing

    (text := tmp_path / "leaf.txt").write_text(TEXT, "utf-8")
    started, gate = threading.Event(), threading.Event()

    def slowly(*arguments, place=placing.place_texts):
        started.set()
        gate.wait()
        return place(*arguments)

    monkeypatch.setattr(placing, "place_texts", slowly)
    scholar.window.open_paths([text])
    wait_until(started.is_set)
    scholar.click(glyph := scholar.glyph(2, 3))
    scholar.state.editing.label("Ψ")
    gate.set()
    scholar.wait()
    assert scholar.now(glyph).label == "Ψ" and len(scholar.session.entries) == 1
    assert [x.origin for x in scholar.page.glyphs() if x.id != glyph.id] == [Origin.ALIGNED] * (
        len(TEXT.replace("\n", "")) - 1
    )


@pytest.mark.parametrize(("answer", "firsts"), [("Keep both", "ΨΕ"), ("Replace mine", "Ε")])
def test_checked_letters_give_way_only_after_a_question(sit_down, tmp_path, answer, firsts):
    (text := tmp_path / "001.txt").write_text(TEXT, "utf-8")
    scholar = sit_down().open(text)
    scholar.session.select([scholar.glyph(0, 0).id])
    scholar.state.editing.label("Ψ")
    scholar.open(text)
    assert scholar.glyph(0, 0).label == "Ψ" and "001" in scholar.question.informativeText()
    scholar.reply(answer)
    pages = [scholar.session.project.page(x.id) for x in scholar.session.entries]
    assert "".join(next(page.glyphs()).label for page in pages) == firsts


@pytest.mark.parametrize("command", ["quit", "close"])
def test_closing_asks_first_and_can_wait_for_the_work(scholar, tmp_path, hold, command):
    def is_closed():
        return scholar.bench is None

    gate = hold(scholar)
    export(scholar, tmp_path / "out")
    scholar.choose(command)
    assert "Exporting 1 page" in scholar.question.informativeText()
    scholar.reply("Cancel")
    scholar.choose(command)
    scholar.reply("Finish it first")
    rest(0.05)
    assert not is_closed()
    gate.set()
    wait_until(is_closed)
    assert (tmp_path / "out" / "leaf.txt").is_file()
    assert scholar.window.isVisible() == (command == "close")


def test_work_that_is_stopped_for_closing_is_named(scholar, tmp_path, hold):
    hold(scholar)
    export(scholar, tmp_path / "out")
    scholar.choose("close")
    scholar.reply("Stop it")
    assert scholar.bench is None and not (tmp_path / "out").exists()
    assert "Exporting 1 page as text" in scholar.window.file_banner.message.text()


def test_a_failure_outlasts_other_notices_until_it_is_dismissed(scholar, tmp_path):
    (tmp_path / "out" / "leaf.txt").mkdir(parents=True)
    export(scholar, tmp_path / "out")
    scholar.wait()
    scholar.open(*images(tmp_path, 1))
    assert "leaf.txt: it is a folder" in scholar.notice
    scholar.window.banner.dismiss()
    assert not scholar.notice


def test_an_export_tells_what_it_set_aside_and_what_it_left_out(scholar, tmp_path):
    (tmp_path / "leaf.txt").write_text("mine")
    scholar.state.editing.annotate(scholar.glyph(0, 0), note="a blot")
    export(scholar, tmp_path)
    scholar.wait()
    assert "no place for: notes" in scholar.notice
    assert "leaf.txt.bak" in scholar.window.file_banner.message.text()
    assert (tmp_path / "leaf.txt.bak").read_text() == "mine"


@pytest.mark.parametrize("notice_it", ["save", "check_file"])
def test_a_project_whose_file_has_gone_is_not_called_saved(scholar, notice_it):
    said, session = [], scholar.session
    session.said.connect(said.append)
    session.path.unlink()
    scholar.choose("save") if notice_it == "save" else session.check_file()
    wait_until(lambda: scholar.bench and scholar.session is not session)
    assert not said and scholar.session.path.is_file()
    assert "moved or removed" in scholar.window.file_banner.message.text()


def test_nor_is_one_on_a_full_disk_until_there_is_room(scholar, monkeypatch):
    with monkeypatch.context() as full:
        refuse_writes(full, "query_only = ON")
        scholar.click(scholar.glyph(0, 0))
        scholar.state.editing.label("Ψ")
        scholar.choose("save")
        scholar.wait()
        assert "saved" not in scholar.bench.status.remark.text()
        assert scholar.session.saving == "The last change was not saved"
    scholar.session.check_file()
    scholar.wait()
    assert scholar.session.saving == "Saved"


@pytest.mark.parametrize(
    ("answer", "held"), [("Start a new project", 1), ("Add the others to it", 3)]
)
def test_images_join_a_project_that_has_some_of_them_only_if_asked(
    sit_down, tmp_path, answer, held
):
    paths = images(tmp_path / "codex", 3)
    scholar = sit_down().open(paths[0])
    old = scholar.session.path
    scholar.choose("close")
    scholar.open(*paths)
    assert scholar.bench is None and "1 of these 3" in scholar.question.text()
    scholar.reply(answer)
    assert len(scholar.session.entries) == 3
    with Project(old) as project:
        assert len(project.entries()) == held


def text_file(path, text=TEXT[::-1]):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, "utf-8")
    return path


@pytest.fixture
def start_import(monkeypatch):
    """Starts one, which stands still once it has seen the project, until what it returns is set."""
    started, gate = threading.Event(), threading.Event()

    def slowly(*arguments, build=importing.build):
        started.set()
        gate.wait()
        return build(*arguments)

    def start(scholar, *paths):
        monkeypatch.setattr(importing, "build", slowly)
        scholar.window.open_paths(paths)
        wait_until(started.is_set)
        return gate

    yield start
    gate.set()


def test_an_import_turns_the_page_only_for_a_scholar_who_is_waiting(
    scholar, tmp_path, start_import
):
    gate = start_import(scholar, text_file(tmp_path / "other.txt"))
    scholar.click(glyph := scholar.glyph(1, 3))
    gate.set()
    scholar.wait()
    assert scholar.session.selection == (glyph.id,)
    assert scholar.open(text_file(tmp_path / "third.txt")).page.name == "third"


def test_a_dialogs_edit_goes_to_the_page_that_it_was_opened_on(scholar, tmp_path):
    scholar.click(glyph := scholar.glyph(1, 3))
    for command in "note", "section", "citation":
        scholar.choose(command)
    records.ScaleDialog(scholar.bench, scholar.state, (0, 0), (50, 0)).open()
    scholar.open(text_file(tmp_path / "other.txt"), *images(tmp_path, 1))
    assert scholar.page.name == "leaf"
    scholar.session.turn_to(scholar.session.entries[-1].id)
    scholar.dialog(records.NoteDialog).note.setText("a blot")
    scholar.dialog(records.SectionDialog).section.setText("12")
    scholar.dialog(records.CitationDialog).citation.setText("Q1")
    for name in "Scale", "Citation", "Section", "Note":
        scholar.dialog(getattr(records, f"{name}Dialog")).accept()
    line, noted = (page := scholar.session.project.page(1)).find(glyph.id)
    assert (noted.note, line.section, page.citation, page.pixels_per_mm) == (
        "a blot",
        "12",
        "Q1",
        5,
    )


def test_and_to_its_letter_though_an_import_has_laid_that_anew(scholar, tmp_path):
    scholar.click(scholar.glyph(1, 3))
    scholar.choose("note")
    scholar.open(text_file(tmp_path / "leaf.txt", TEXT))
    scholar.dialog(records.NoteDialog).note.setText("a blot")
    scholar.dialog(records.NoteDialog).accept()
    assert scholar.glyph(1, 3).note == "a blot"
    assert leaves.letters_of(scholar.page) == list(leaves.leaf_lines())


def start_typing(scholar):
    scholar.click(scholar.glyph(2, 0))
    scholar.choose("retype")
    editor = scholar.bench.transcribe.transcription.findChild(QLineEdit)
    QTest.keyClicks(editor, "kai")
    return editor


@pytest.mark.parametrize(("name", "text"), [("other", TEXT[::-1]), ("leaf", TEXT)], ids=["a", "b"])
def test_an_import_leaves_a_half_typed_line_alone(scholar, tmp_path, name, text):
    editor = start_typing(scholar)
    scholar.open(text_file(tmp_path / f"{name}.txt", text))
    assert scholar.page.name == "leaf" and editor.isVisible() and editor.text() == "ΚΑΙ"
    assert leaves.letters_of(scholar.page) == list(leaves.leaf_lines())


def test_but_keeps_its_text_if_it_would_take_the_line_away(scholar, tmp_path, leaf_file):
    start_typing(scholar)
    (path := tmp_path / "leaf.xml").write_bytes(exported(leaf_page(), "alto", leaf_file))
    scholar.open(path).reply("Keep both")
    assert leaves.letters_of(scholar.page)[2].startswith("ΚΑΙ")


def test_images_that_come_during_an_import_get_its_text(scholar, tmp_path, start_import):
    lines = leaves.leaf_lines(24)[12:18]
    image = leaves.save(leaves.draw_leaf(leaves.starter(), lines, 1), tmp_path / "scans" / "f2.png")
    gate = start_import(scholar, text_file(tmp_path / "texts" / "f2.txt", "\n".join(lines)))
    scholar.window.open_paths([image])
    wait_until(lambda: not scholar.window.work.is_busy())
    gate.set()
    scholar.wait()
    assert [(x.name, x.image.is_awaited) for x in scholar.session.entries[1:]] == [("f2", False)]


def test_a_letter_that_is_added_during_an_import_stays(scholar, tmp_path, start_import):
    gate = start_import(scholar, text_file(tmp_path / "other.txt"))
    alphabet = scholar.session.choices.alphabet
    scholar.session.choose(alphabet=replace(alphabet, letters=(*alphabet.letters, Letter("Ϣ"))))
    gate.set()
    scholar.wait()
    assert "Ϣ" in scholar.session.choices.alphabet


@pytest.mark.parametrize(
    ("command", "told"),
    [("close", "it is a folder"), ("quit", "it is a folder"), ("quit", ".bak"), ("close", "bad")],
)
def test_the_window_stays_to_tell_how_the_finished_work_went(
    sit_down, tmp_path, hold, command, told
):
    scholar = sit_down().open(text_file(tmp_path / "leaf.txt"))
    gate, target = hold(scholar), tmp_path / "out" / "leaf.txt"
    if told == "bad":
        paths = text_file(tmp_path / "bad.xml", "<"), text_file(tmp_path / "other.txt")
        scholar.window.open_paths(paths)
        wait_until(lambda: scholar.session.work.is_busy(jobs.IMPORT))
    else:
        text_file(target) if told == ".bak" else target.mkdir(parents=True)
        export(scholar, target.parent)
    scholar.choose(command)
    scholar.reply("Finish it first")
    gate.set()
    scholar.wait()
    rest(0.05)
    assert scholar.bench and scholar.window.isVisible()
    scholar.window.banner.withdraw()
    assert told in scholar.notice + scholar.window.file_banner.message.text()
    scholar.choose(command)
    assert scholar.bench is None


def test_a_wish_to_close_one_project_does_not_close_the_next(sit_down, tmp_path, hold):
    scholar = sit_down().open(text_file(tmp_path / "a.txt"))
    first = scholar.session.path
    scholar.choose("close")
    hold(scholar.open(text_file(tmp_path / "b.txt")))
    scholar.choose("close")
    scholar.reply("Finish it first")
    scholar.window.open_paths([first])
    wait_until(lambda: scholar.question)
    scholar.reply("Stop it")
    scholar.wait()
    rest(0.05)
    assert scholar.bench and scholar.session.path == first


def test_closing_with_an_unanswered_conflict_keeps_both_and_says_so(sit_down, tmp_path):
    scholar = sit_down().open(text := text_file(tmp_path / "001.txt", TEXT))
    scholar.session.select([scholar.glyph(0, 0).id])
    scholar.state.editing.label("Ψ")
    path = scholar.open(text).session.path
    assert scholar.question
    scholar.window.close_project()
    assert "Both versions are kept" in scholar.window.file_banner.message.text()
    with Project(path) as project:
        assert [next(project.page(x.id).glyphs()).label for x in project.entries()] == ["Ψ", "Ε"]


def test_a_closed_project_is_let_go(scholar):
    for view in scholar.bench.titled_views:
        scholar.choose(f"view-{view.lower()}")
        scholar.wait()
    held = [weakref.ref(x) for x in (scholar.session, scholar.state.reading, scholar.bench)]
    scholar.choose("close")
    for _ in range(3):
        scholar.delete_later()
        rest(0.02)
        gc.collect()
    assert [x() for x in held] == [None] * 3


@pytest.mark.slow
def test_a_walk_of_commands_loses_nothing(sit_down, tmp_path):
    walk = Walk(sit_down(), tmp_path, seed=1)
    for _ in range(400):
        walk.step()
    walk.check()
    assert min(walk.counts[x] for x in ("export", "lay_text", "paste", "learn", "done")) > 0
