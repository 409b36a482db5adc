"""The function reference, written from the declarations: for the terminal and for the manual."""

import textwrap

from orbstat_xl.sheet.arguments import Word
from orbstat_xl.sheet.declaration import Example, Function, literal
from orbstat_xl.sheet.registry import GROUPS

_LINE_WIDTH = 100
_FUNCTION_NAME_WIDTH = 18
_ARGUMENT_NAME_WIDTH = 25
_MIN_SHOWN_TOLERANCE = 1e-6  # A smaller tolerance only allows for rounding.


def index_text() -> str:
    """Return a list of all the functions with their one-sentence help, as plain text."""
    lines = []
    for title, group in GROUPS.items():
        lines.append(title)
        lines += [_entry(function.name, function.help, _FUNCTION_NAME_WIDTH) for function in group]
        lines.append("")
    lines.append("For one function's arguments: orbstat-xl functions NAME")
    return "\n".join(lines)


def function_text(function: Function) -> str:
    """Return the full help of one function, as plain text."""
    lines = [
        textwrap.fill(function.signature, _LINE_WIDTH, subsequent_indent="    "),
        "",
        textwrap.fill(function.help, _LINE_WIDTH),
        f"Source: {function.source}",
        "",
    ]
    for argument in function.arguments:
        lines.append(_entry(argument.name, argument.full_help, _ARGUMENT_NAME_WIDTH))
    for argument in _word_arguments(function):
        lines += ["", f"Words for {argument.name}:"]
        lines += [_entry(word, text, _ARGUMENT_NAME_WIDTH) for word, text in argument.words.items()]
    lines += ["", function.example_formula, _describe_result(function.example)]
    return "\n".join(lines)


def manual_page() -> str:
    """Return the reference of all the functions, as a Markdown page."""
    lines = [
        "# Function reference",
        "",
        "Generated from the declarations in `orbstat_xl/sheet/functions/`. The tests evaluate",
        "every example. Arguments in brackets are optional. [Inputs and errors](inputs.md) has",
        "the rules that all functions share.",
        "",
    ]
    for title, group in GROUPS.items():
        links = (f"[{function.name}](#{function.name.lower()})" for function in group)
        lines.append(f"- {title}: {', '.join(links)}")
    for title, group in GROUPS.items():
        lines += ["", f"## {title}"]
        for function in group:
            lines += ["", *markdown_section(function)]
    return "\n".join(lines) + "\n"


def markdown_section(function: Function) -> list[str]:
    """Return the lines of Markdown that describe one function."""
    lines = [f"### {function.name}", "", f"`{function.signature}`", ""]
    lines.append(f"{function.help} Source: {function.source}.")
    if function.arguments:
        lines += ["", "| Argument | Meaning | Takes | If blank |", "|---|---|---|---|"]
    for argument in function.arguments:
        cells = f"`{argument.name}`", argument.help, argument.accepts, argument.default_text
        lines.append(f"| {' | '.join(cells)} |")
    for argument in _word_arguments(function):
        lines += ["", f"| `{argument.name}` | Meaning |", "|---|---|"]
        lines += [f"| `{word}` | {text} |" for word, text in argument.words.items()]
    return [*lines, "", f"`{function.example_formula}` {_describe_result(function.example)}."]


def _entry(name: str, text: str, name_width: int) -> str:
    """Return a name with its explanation beside it, wrapped to the width of a line."""
    first_indent = f"  {name:{name_width}}"
    later_indent = " " * (2 + name_width)
    return textwrap.fill(
        text, _LINE_WIDTH, initial_indent=first_indent, subsequent_indent=later_indent
    )


def _word_arguments(function: Function) -> list[Word]:
    """Return the arguments of a function that take one word from a list."""
    return [argument for argument in function.arguments if isinstance(argument, Word)]


def _describe_result(example: Example) -> str:
    """Describe an example's expected result and its source: "gives 3.5 ± 0.01 (Table 1)"."""
    expected = example.expected
    value = f"{expected:.8g}" if isinstance(expected, float) else literal(expected)
    tolerance = f" ± {example.tolerance:g}" if example.tolerance >= _MIN_SHOWN_TOLERANCE else ""
    return f"gives {value}{tolerance} ({example.basis})"
