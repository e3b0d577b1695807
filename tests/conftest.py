import gc
import os
import shutil

import pytest
from hypothesis import settings

from support import leaves
from support.projects import new_project
from support.shared import DATA
from uncial.cores import keep_freed_memory
from uncial.formats.writers import print_measures

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also the long tests, as CI does")


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not item.config.getoption("--slow"):
        pytest.skip("it is slow; --slow runs it")


def pytest_collection_finish():
    """The libraries' million objects need not be searched for garbage after every test."""
    keep_freed_memory()
    gc.freeze()
    gc.set_threshold(100_000, 20, 100)


@pytest.fixture(autouse=True)
def _own_cache_and_log(tmp_path_factory, monkeypatch):
    shutil.rmtree(tmp_path_factory.getbasetemp() / "data" / "uncial" / "editions", True)
    (tmp_path_factory.getbasetemp() / "data" / "uncial" / "at-work.txt").unlink(missing_ok=True)
    for name in "CACHE", "DATA", "STATE":
        monkeypatch.setenv(f"XDG_{name}_HOME", str(tmp_path_factory.getbasetemp() / name.lower()))


@pytest.fixture(scope="session")
def shared():
    if not DATA.is_dir():
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("the real manuscripts in ../shared are absent")
    return DATA


@pytest.fixture
def leaf_file(tmp_path):
    return leaves.save(leaves.leaf(), tmp_path / "leaf.png")


@pytest.fixture
def project(tmp_path):
    with new_project(tmp_path / "desk") as project:
        yield project


@pytest.fixture
def install_fonts(monkeypatch):
    """Sets which font files the computer has."""

    def install(*paths):
        monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", lambda: [*map(str, paths)])
        forget()

    def forget():
        for remembering in (
            print_measures._file_of,
            print_measures.font_for,
            print_measures._sign_width,
        ):
            remembering.cache_clear()

    yield install
    forget()
