"""Installing on machines that are not this one."""

import os
import subprocess
import sys

import pytest

import bootstrap


@pytest.fixture
def pip(tmp_path, monkeypatch):
    """Stands in for pip on a system that has no wheels of the tested versions."""
    calls = []

    def succeeds(*command):
        calls.extend([command] * ("pip" in command))
        return "--constraint" not in command

    monkeypatch.setattr(bootstrap, "VENV", tmp_path)
    monkeypatch.setattr(bootstrap.shutil, "which", lambda *_, **__: "pip")
    monkeypatch.setattr(bootstrap, "succeeds", succeeds)
    return calls


def test_where_the_tested_versions_have_no_wheels_others_are_taken_and_none_is_compiled(pip):
    bootstrap.install_uncial("")
    assert ["--constraint" in call for call in pip] == [True, False]
    assert all(call[call.index("--only-binary") + 1] == ":all:" for call in pip)
    bootstrap.install_uncial("")
    assert len(pip) == 2


def test_a_python_that_is_too_new_is_named_as_the_likely_cause(pip, monkeypatch):
    monkeypatch.setattr(bootstrap, "succeeds", lambda *_: False)
    monkeypatch.setattr(bootstrap, "NEWEST_PYTHON", (3, 9))
    with pytest.raises(SystemExit, match=r"too new for the libraries: try 3\.9"):
        bootstrap.install_uncial("")


def test_uncial_is_found_though_python_reads_no_pth_file(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    command = [sys.executable, "-S", "-c", "import uncial, uncial_app, uncial_resources"]
    results = (
        subprocess.run(command, cwd=tmp_path, env=x, capture_output=True).returncode
        for x in (os.environ, bootstrap.environment_for_uncial())
    )
    assert list(results) == [1, 0]
