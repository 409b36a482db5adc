"""The manual as HTML."""

import webbrowser
from html.parser import HTMLParser
from pathlib import PurePosixPath, PureWindowsPath
from urllib.parse import unquote, urlsplit

import pytest

from orbstat_xl import manual
from orbstat_xl.errors import CommandError
from orbstat_xl.sheet.registry import FUNCTIONS
from tests.support import ROOT


class Page(HTMLParser):
    """The anchors, links and pictures of an HTML file."""

    def __init__(self, path):
        super().__init__()
        self.anchors, self.links, self.loads = set(), [], []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        named = dict(attributes)
        self.anchors.add(named.get("id"))
        target = named.get("href") or named.get("src")
        if target:
            (self.links if tag == "a" else self.loads).append(target)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a folder with 李 in its name")
    manual.build_site(folder)
    return folder


@pytest.fixture(scope="module")
def pages(folder):
    return {path.name: Page(path) for path in folder.glob("*.html")}


def test_every_link_and_picture_leads_somewhere_and_none_needs_a_network(folder, pages):
    broken = []
    for name, page in pages.items():
        assert not any(urlsplit(target).scheme for target in page.loads), name
        for target in map(urlsplit, page.links + page.loads):
            file = unquote(target.path) or name
            has_anchor = not target.fragment or (
                file in pages and unquote(target.fragment) in pages[file].anchors
            )
            if not target.scheme and not ((folder / file).is_file() and has_anchor):
                broken.append((name, target.geturl()))
    assert broken == []
    assert sum(target.endswith(".png") for page in pages.values() for target in page.loads) > 5


def test_the_first_page_leads_to_every_page_and_every_function(folder, pages):
    wanted = {f"{path.stem}.html" for path in ROOT.glob("udf_docs/*.md")}
    wanted |= {manual.page_path(folder, name).name for name in FUNCTIONS}
    assert wanted <= set(pages["index.html"].links)


@pytest.mark.parametrize(
    ("name", "file"),
    [
        (None, "index"),
        ("=pfd_agg", "function-pfd_agg"),
        ("S.1256", "s1256"),
        ("inputs.md", "inputs"),
    ],
)
def test_a_name_opens_its_page(name, file, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda url: opened.append(url) or True)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    path = manual.open_page(name)
    assert (path.name, opened) == (f"{file}.html", [path.as_uri()])
    assert path.is_relative_to(tmp_path)
    assert path.is_file()


def test_an_unknown_name_gets_a_suggestion(folder):
    with pytest.raises(CommandError, match="Did you mean PFD_AGG"):
        manual.page_path(folder, "pfd_ag")


def test_a_page_that_is_out_of_date_is_written_again(folder):
    fresh = (folder / "inputs.html").read_bytes()
    (folder / "inputs.html").write_text("old")
    manual.build_site(folder)
    assert (folder / "inputs.html").read_bytes() == fresh


def test_a_windows_address_keeps_the_letters_of_a_name_and_escapes_only_signs():
    assert (
        manual.file_address(PureWindowsPath(r"C:\Łucja 李\#1%C5"))
        == "file:///C:/Łucja%20李/%231%25C5"
    )
    assert manual.file_address(PurePosixPath("/Ł a")) == "file:///%C5%81%20a"
