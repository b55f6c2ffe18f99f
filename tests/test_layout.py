"""The rules that keep the package's parts apart, and the wheel whole."""

import ast
import tomllib
from pathlib import Path

import pytest

from lumichain.app import subjects

ROOT = Path(__file__).parents[1]
SCREEN = ("panel", "panel_material_ui", "bokeh", "holoviews", "lumichain.app.ui")


def imports(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path.name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((path.name, f"{node.module}.{alias.name}") for alias in node.names)


def rules():
    yield "physics", (*SCREEN, "param", "lumichain.app")
    yield from ((f"app/{part}", SCREEN) for part in ("core", "jobs", "subjects"))
    for subject in subjects.TITLES:
        others = [
            f"lumichain.{part}.{key}"
            for key in subjects.TITLES
            if key != subject
            for part in ("physics", "app.subjects")
        ]
        yield from ((f"{part}/{subject}", tuple(others)) for part in ("physics", "app/subjects"))


@pytest.mark.parametrize(("folder", "barred"), list(rules()))
def test_imports_run_one_way(folder, barred):
    found = list(imports(folder))
    assert found
    assert [entry for entry in found if any(f"{entry[1]}.".startswith(f"{name}.") for name in barred)] == []


def test_every_source_folder_is_in_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    files = [
        path for top in ("app", "physics") for path in (ROOT / top).rglob("*.*") if path.suffix != ".pyc"
    ]
    assert set(listed) == {".".join(("lumichain", *path.parent.relative_to(ROOT).parts)) for path in files}
    assert {path.suffix for path in files} == {".py", ".typed", ".js", ".css"}, "see package-data"
