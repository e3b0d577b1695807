import os
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import pytest

from support import leaves
from support.cluster import cluster, wait_for
from support.command import run
from uncial.errors import FileError
from uncial.imaging.loader import Source
from uncial.parallel.workers import Workers
from uncial.survey.run import SurveyTask


@pytest.fixture
def scans(tmp_path, monkeypatch):
    """Relative to the working folder, which a cluster's workers do not share."""
    monkeypatch.chdir(tmp_path)
    for count in range(4, 8):
        leaves.save(leaves.leaf(count), Path(f"scans/φύλλο {count}.jpg"))
    Path("scans/torn.jpg").write_bytes(Path("scans/φύλλο 4.jpg").read_bytes()[:2000])
    return Path("scans")


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.mark.parametrize(("command", "suffix"), [("read", ".txt"), ("survey", ".survey.json")])
def test_a_rerun_does_only_what_is_missing_or_changed(scans, command, suffix):
    first = run(command, scans, "--out", "out")
    whole = contents("out")
    assert (first.returncode, "torn.jpg" in first.stderr, "Skipped" in first.stderr) == (
        1,
        True,
        False,
    )
    untouched = Path(f"out/φύλλο 7{suffix}").stat().st_mtime_ns
    Path(f"out/φύλλο 4{suffix}").unlink()
    Path(f"out/φύλλο 5{suffix}").write_text("spoiled")
    second = run(command, scans, "--out", "out")
    (kept := Path(f"out/φύλλο 5{suffix}.bak")).rename("changed by hand")
    assert Path("changed by hand").read_text() == "spoiled" and kept.name in second.stderr
    assert (second.returncode, second.stdout, contents("out")) == (1, first.stdout, whole)
    assert "Skipped 2 " in second.stderr
    assert Path(f"out/φύλλο 7{suffix}").stat().st_mtime_ns == untouched
    shutil.copy(scans / "φύλλο 4.jpg", scans / "φύλλο 6.jpg")
    assert "Skipped 3 " in run(command, scans, "--out", "out").stderr
    assert contents("out")[f"φύλλο 6{suffix}"] != whole[f"φύλλο 6{suffix}"]
    for change in "--again", "--over-pictures":
        assert "Skipped" not in run(command, scans, "--out", "out", change).stderr


def test_a_cluster_gives_the_local_output_even_when_a_worker_is_killed(scans, tmp_path_factory):
    pytest.importorskip("distributed")
    for copy in range(16):
        shutil.copy(scans / f"φύλλο {4 + copy % 4}.jpg", scans / f"copy{copy}.jpg")
    local = [run("survey", scans, "--json"), run("read", scans, "--out", "local")]
    with (
        cluster(tmp_path_factory.mktemp("cluster")) as (address, processes),
        ThreadPoolExecutor() as pool,
    ):
        remote = [run("survey", scans, "--json", "--scheduler", address)]
        reading = pool.submit(run, "read", scans, "--out", "remote", "--scheduler", address)
        wait_for(lambda: len(list(Path("remote").glob("*.txt"))) >= 2 or reading.done())
        processes[1].kill()
        assert not reading.done()
        remote.append(reading.result())
    assert [(x.returncode, x.stdout, x.stderr) for x in remote] == [
        (1, x.stdout, x.stderr) for x in local
    ]
    assert contents("remote") == contents("local")


def test_an_address_that_is_none_is_named(leaf_file):
    pytest.importorskip("distributed")
    done = run("read", leaf_file, "--scheduler", "nonsense://127.0.0.1")
    assert (done.returncode, done.stderr) == (
        1,
        "nonsense://127.0.0.1: no Dask scheduler answers there.\n",
    )


@dataclass(frozen=True)
class Numbered:
    source: Source


def fatal_job(task):
    if task.source.frame == 3:
        os.kill(os.getpid(), signal.SIGTERM)
    return 12 // (task.source.frame - 6)


def test_a_cluster_tries_a_blamed_page_alone_and_says_when_it_gives_up(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__NO_WORKERS_TIMEOUT", "100ms")
    fuse = tmp_path / "fuse"

    # A local function is sent whole, so the workers need not import the tests.
    def job(task):
        if task.source.frame == 2 and fuse.exists():
            fuse.unlink()
            os._exit(1)
        return task.source.frame

    tasks = [SurveyTask(Source(Path(f"p{n}"), n)) for n in range(6)]
    with cluster(tmp_path) as (address, _):
        fuse.touch()
        assert list(Workers(scheduler=address).map(job, tasks)) == list(range(6))
        fuse.touch()
        with pytest.raises(FileError, match="the cluster gave up"):
            list(Workers(scheduler=address).map(job, tasks))


def test_a_page_that_kills_its_worker_or_meets_a_bug_fails_alone():
    results = list(
        Workers(2).map(fatal_job, [Numbered(Source(Path(f"p{n}"), n)) for n in range(20)])
    )
    failed = {x.path: x.cause for x in results if isinstance(x, FileError)}
    assert list(failed) == ["p3", "p6"]
    assert "killed" in failed["p3"]
    assert results[7:] == [12 // n for n in range(1, 14)]
