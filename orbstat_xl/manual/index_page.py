"""The first page of the HTML manual, on which a function is found by any word about it."""

import html

from orbstat_xl.sheet.declaration import Function
from orbstat_xl.sheet.registry import GROUPS

_INTRODUCTION = """<h1>The manual of orbstat_xl</h1>
<p>Five ITU-R Recommendations on satellite sharing, as worksheet functions and forms.
If you are new here, read <a href="readme.html">what it does</a>. The list at the side has every
page.</p>
<h2 id="find-a-function">Find a function</h2>
<p><input id="search" type="search" aria-label="Find a function"
placeholder="Type a name or a word, such as pfd, antenna or S.1713"></p>
<p id="no-match" hidden>No function has all these words.</p>
"""


def function_page_name(function: Function) -> str:
    """Return the name of a function's own page, without the ending."""
    return f"function-{function.name.lower()}"


def index_body() -> str:
    """Return the body of the first page: a search box, and a table of all the functions."""
    groups = [
        f'<tbody><tr class="group"><th colspan="2">{html.escape(title)}</th></tr>\n'
        + "\n".join(map(_row, functions))
        + "</tbody>"
        for title, functions in GROUPS.items()
    ]
    table = '<table id="functions">\n' + "\n".join(groups) + "\n</table>"
    return f'{_INTRODUCTION}{table}\n<script src="search.js"></script>'


def _row(function: Function) -> str:
    link = f'<a href="{function_page_name(function)}.html"><code>{function.name}</code></a>'
    description = html.escape(f"{function.help} ({function.source})")
    return f"<tr><td>{link}</td><td>{description}</td></tr>"
