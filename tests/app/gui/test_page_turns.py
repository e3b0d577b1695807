"""The window finds what a transcription omits at the turn of a page, as the commands do."""

from support.scholar import rest
from support.witnesses import VERSES, mes_file
from uncial.habits.instances import Habit
from uncial_app.gui.views.collate.state import Collating
from uncial_app.gui.views.collate.view import CollateView
from uncial_app.gui.views.habits.view import HabitsView

OMITTED = "παρα το τειχος"


def settle(scholar):
    scholar.wait()
    rest(0.3)
    scholar.wait()


def test_collate_and_habits_list_an_omission_between_two_pages(sit_down, answer, tmp_path):
    own = [x.replace(f"{OMITTED} ", "\\") for x in VERSES]
    scholar = sit_down().open(mes_file(tmp_path, own))
    assert len(scholar.session.entries) == 2
    edition = "".join(f"Mark 1:{n}\t{x}\n" for n, x in enumerate(VERSES, 1))
    answer(tmp_path / "Mark.txt").write_text(edition, "utf-8")
    scholar.choose_edition()
    table, habits = scholar.bench.view(CollateView).table, scholar.bench.view(HabitsView)

    def found():
        scholar.choose("view-habits")
        settle(scholar)
        scholar.choose("view-collate")
        settle(scholar)
        counts = (habits.tally.whole.count(x).instances for x in (Habit.OMISSIONS, Habit.SINGULAR))
        return [(x.edition, x.manuscript, x.differ) for x in table.rows], *map(len, counts)

    assert found() == ([(OMITTED, "", ())], 1, 0)
    scholar.state.tool(Collating).add_witnesses([mes_file(tmp_path, name="02")])
    scholar.wait()
    assert found() == ([(OMITTED, "", ("02",))], 1, 1)
