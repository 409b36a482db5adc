"""Turning the manual's Markdown into HTML, with links that lead to the other HTML pages."""

import html
import itertools
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.token import Token

from orbstat_xl import __version__
from orbstat_xl.manual.sources import ManualPage, linked_file

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_PICTURES = (".png", ".jpg", ".svg")

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · orbstat_xl</title>
<link rel="stylesheet" href="style.css">
</head>
<body>
<nav>
<a class="home" href="index.html">orbstat_xl {version}</a>
<a class="find" href="index.html#find-a-function">Find a function</a>
<ul>
{links}
</ul>
</nav>
<main>
{body}
</main>
</body>
</html>
"""


def markdown_to_html(page: ManualPage, files: dict[str, Path]) -> str:
    """Return a page's text as HTML, and add each picture or other file that it needs to `files`."""
    tokens = _MARKDOWN.parse(page.text)
    _add_heading_ids(tokens)
    for token in (child for block in tokens for child in block.children or ()):
        attribute = {"link_open": "href", "image": "src"}.get(token.type)
        if attribute:
            token.attrSet(attribute, _site_link(page, str(token.attrGet(attribute)), files))
    return str(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}))


def whole_page(title: str, body: str, pages: Iterable[ManualPage]) -> str:
    """Return a complete HTML page, with the list of all pages beside its body."""
    links = "\n".join(
        f'<li><a href="{page.name}.html">{html.escape(page.title)}</a></li>' for page in pages
    )
    return _PAGE.format(title=html.escape(title), version=__version__, links=links, body=body)


def _add_heading_ids(tokens: Sequence[Token]) -> None:
    """Give each heading the anchor that GitHub gives it, so that the same links work."""
    used: list[str] = []
    for opening, content in itertools.pairwise(tokens):
        if opening.type == "heading_open":
            text = "".join(child.content for child in content.children or ())
            anchor = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
            opening.attrSet("id", f"{anchor}-{used.count(anchor)}" if anchor in used else anchor)
            used.append(anchor)


def _site_link(page: ManualPage, link: str, files: dict[str, Path]) -> str:
    """Return the link that replaces one in the Markdown."""
    path, hash_sign, anchor = link.partition("#")
    if not path or re.match(r"\w+:", path):
        return link
    target = linked_file(page.source, path)
    if target.suffix == ".md":
        return f"{target.stem.lower()}.html{hash_sign}{anchor}"
    # A browser shows a .txt file, but would download a .csv file.
    name = target.name if target.suffix in _PICTURES else f"{target.name}.txt"
    files[f"files/{name}"] = target
    return f"files/{name}"
