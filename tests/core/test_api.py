import inspect

import pytest

import uncial
from support.projects import leaf_page
from uncial.project import edits


def test_the_declared_names_are_all_there():
    names = ["UncialError", "export", "load_model", "page_text", "read", "save_model", "train"]
    assert uncial.__all__ == names
    assert all(callable(getattr(uncial, name)) for name in names)


@pytest.mark.parametrize("name", uncial.__all__[1:])
def test_a_public_function_explains_each_argument(name):
    function = getattr(uncial, name)
    assert all(f"{x}: " in function.__doc__ for x in inspect.signature(function).parameters)


def test_a_project_is_read_and_exported_with_its_corrections(project, tmp_path):
    project.edit(
        "Label", {1: edits.confirm(leaf_page(), [next(leaf_page().glyphs()).id], label="Ψ")}
    )
    pages = uncial.read(project.path)
    uncial.export(pages, tmp_path / "out.txt", source=project.path)
    assert (tmp_path / "out.txt").read_text("utf-8").startswith("Ψ")
    for given, path, options, cause in (
        (pages, project.path, {}, "source itself"),
        (pages, tmp_path / "x", {"format": "rtf"}, "must be one of"),
        (pages * 2, tmp_path / "x", {"format": "alto"}, "cannot hold 2"),
    ):
        with pytest.raises(uncial.UncialError, match=cause):
            uncial.export(given, path, source=project.path, **options)
