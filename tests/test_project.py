"""The layering of the package, its wheel, and the pages of the manual."""

import ast
import doctest
import re
import shutil
import subprocess
import sys

import pytest
from hatchling.builders.wheel import WheelBuilder

import generate
from tests.support import ROOT

LAYERS = [
    "errors",
    "api",
    "files",
    "progress",
    "soffice",
    "geometry",
    "itu",
    "sheet",
    "udfs",
    "xlsx",
    "recalc",
    "templates",
    "exchange",
    "manual",
    "hosts",
    "cli",
    "__main__",
]
PACKAGE = ROOT / "orbstat_xl"


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way_and_a_cell_needs_only_numpy(layer):
    files = [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]
    assert files
    below = {"__version__", *LAYERS[: LAYERS.index(layer) + 1]}
    for path in files:
        for top, *rest in imports(path):
            if top == "orbstat_xl":
                assert rest[0] in below, path
            elif "udfs" not in below:
                assert top in {"numpy", *sys.stdlib_module_names}, path


@pytest.mark.parametrize("name", generate.PAGES)
def test_a_generated_page_is_not_stale(name):
    page = (ROOT / "udf_docs" / f"{name}.md").read_text("utf-8")
    assert page == generate.PAGES[name](), "run generate"


def test_the_manuals_links_lead_somewhere():
    links = [
        page.parent / target
        for page in [ROOT / "README.md", *ROOT.glob("udf_docs/*.md"), *ROOT.glob(".github/*.md")]
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8"))
    ]
    assert links
    assert [link for link in links if not link.exists()] == []


def test_the_python_examples_in_the_manual():
    failed, tried = doctest.testfile(str(ROOT / "udf_docs/python.md"), False, encoding="utf-8")
    assert (failed, tried > 0) == (0, True)


EXCHANGE = ["import area.csv -o area.xlsx", "export area.xlsx -o region.kml"]


@pytest.mark.parametrize("more", [[], pytest.param(EXCHANGE, marks=pytest.mark.slow)])
def test_the_wheel_works_away_from_the_checkout(more, tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    shutil.unpack_archive(wheel, tmp_path, "zip")

    def run(*words):
        return subprocess.check_output([sys.executable, *words], cwd=tmp_path, encoding="utf-8")

    assert str(tmp_path) in run("-c", "from orbstat_xl.templates.shipped import *; print(FOLDER)")
    (tmp_path / "area.csv").write_text("lon,lat\n0,0\n5,0\n5,5\n")
    for command in ("new SelfTest", "build excel -o a.xlam", "build libreoffice -o a.oxt", *more):
        run("-m", "orbstat_xl", *command.split())
    assert "FAIL" not in run("-X", "utf8", "-m", "orbstat_xl", "recalc", "SelfTest.xlsx")
