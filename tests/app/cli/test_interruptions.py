"""Ctrl+C, and a reader of the messages that goes away."""

import os
import signal
import subprocess
import sys
import time

import pytest

from support import leaves
from uncial.project.store import Project

COMMAND = sys.executable, "-m", "uncial_app"
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
pytestmark = pytest.mark.skipif(os.name == "nt", reason="it sends signals and closes pipes")
AS_IT_STARTS = """
import signal, sys
from uncial_app.__main__ import main
sys.addaudithook(lambda what, of: what == "import" and of[0] == "click" and signal.raise_signal(2))
signal.signal(2, signal.default_int_handler)
main()
"""


def test_ctrl_c_during_start_up_leaves_no_traceback():
    done = subprocess.run([sys.executable, "-c", AS_IT_STARTS, "--help"], **PIPES)
    assert (done.returncode, done.stderr) == (1, "Aborted!\n")


def test_ctrl_c_stops_a_batch_and_its_workers_quietly(tmp_path):
    first = leaves.save(leaves.leaf(), tmp_path / "pages" / "0.png")
    for at in range(1, 60):
        first.with_stem(str(at)).write_bytes(first.read_bytes())
    arguments = "survey", first.parent, "--jobs", "2", "--out", (out := tmp_path / "out")
    with subprocess.Popen(
        [*COMMAND, *arguments],
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **PIPES,
    ) as survey:
        while survey.poll() is None and not any(out.glob("*.json")):
            time.sleep(0.05)
        os.killpg(survey.pid, signal.SIGINT)
        told = survey.communicate()[1]
    assert survey.returncode == 1 and "Traceback" not in told and "Aborted" in told


def test_an_import_is_whole_though_nobody_reads_its_messages(tmp_path):
    for at in range(5):
        (tmp_path / f"{at}.txt").write_text("5 ΕΝ ΑΡΧΗ ΗΝ\n10 Ο ΛΟΓΟϹ\n", "utf-8")
    reading, writing = os.pipe()
    os.close(reading)
    arguments = "import", *tmp_path.glob("*.txt"), "--into", (path := tmp_path / "p.uncial")
    assert not subprocess.call([*COMMAND, *arguments], stdout=writing, stderr=writing)
    os.close(writing)
    with Project(path) as project:
        assert len(project.entries()) == 5
