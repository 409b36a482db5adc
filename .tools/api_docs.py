"""Check the docstrings of the public Python API, and make the manual's page from them.

python3 .tools/run.py lint    runs the check on every public module
python .tools/api_docs.py orbstat_xl.itu.s1256    runs it on the modules named
"""

import dataclasses
import importlib
import inspect
import pkgutil
import re
import sys
from collections.abc import Iterator
from types import ModuleType
from typing import Any, NamedTuple

from docstring_parser import Docstring, DocstringStyle, parse

from orbstat_xl import itu

PUBLIC_MODULES = [
    *(f"orbstat_xl.itu.{module.name}" for module in pkgutil.iter_modules(itu.__path__)),
    "orbstat_xl.geometry.polygon",
    "orbstat_xl.recalc",
    "orbstat_xl.errors",
]

UNIT_WORDS = {
    "km": "km",
    "deg": "degree",
    "rad": "radian",
    "ghz": "GHz",
    "khz": "kHz",
    "m": "metre",
    "s": "second",
    "k": "kelvin",
    "hours": "hour",
    "db": "dB",
    "dbi": "dBi",
    "dbw": "dB",
    "percent": "percent",
}
"""For the last word of a name: the unit that its description must spell out."""

_RECOMMENDATIONS = re.compile(r"orbstat_xl\.itu\.(s1256|s1257|s1713|sa1156|m1187|antennas)$")


class Entry(NamedTuple):
    """A public function, class, method or property."""

    name: str
    value: Any

    @property
    def docstring(self) -> Docstring:
        """Its docstring, parsed in numpydoc form."""
        return parse(inspect.getdoc(self.value) or "", DocstringStyle.NUMPYDOC)


def entries(module: ModuleType) -> Iterator[Entry]:
    """Yield each function and class in a module's `__all__`, and each class's own members."""
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.isfunction(value) or inspect.isclass(value):
            yield Entry(name, value)
        for member in _members(value) if inspect.isclass(value) else ():
            yield Entry(f"{name}.{member}", getattr(value, member))


def faults(module: ModuleType) -> Iterator[str]:
    """Yield a line for each thing that a module's public docstrings leave out."""
    if not hasattr(module, "__all__"):
        yield f"{module.__name__}: declare __all__"
        return
    for entry in entries(module):
        needs_source = bool(_RECOMMENDATIONS.match(module.__name__)) and "." not in entry.name
        for fault in _faults_of(entry, needs_source):
            yield f"{module.__name__}.{entry.name}: {fault}"


def page() -> str:
    """Return the manual's page of the Python API, as Markdown."""
    lines = [
        "# Python reference",
        "",
        "This page is generated from the docstrings. [Use from Python](python.md) introduces it.",
    ]
    for module in map(importlib.import_module, PUBLIC_MODULES):
        lines += [
            "",
            f"## `{module.__name__}`",
            "",
            (inspect.getdoc(module) or "").split("\n\n")[0],
        ]
        constants = [f"`{name}`" for name in module.__all__ if name.isupper()]
        lines += ["", f"Constants: {', '.join(constants)}."] if constants else []
        for entry in entries(module):
            lines += _entry_lines(entry)
    return "\n".join(lines) + "\n"


def _members(cls: type) -> list[str]:
    """Return the public methods and properties that a class has from this package."""
    owners = [owner for owner in cls.__mro__ if owner.__module__.startswith("orbstat_xl")]
    found = {name: value for owner in owners for name, value in vars(owner).items()}
    is_routine = (inspect.isroutine, lambda value: isinstance(value, property))
    return [
        name
        for name, value in found.items()
        if not name.startswith("_") and any(test(value) for test in is_routine)
    ]


def _parameters(value: Any) -> list[str]:
    """Return the parameters of a function, or the fields or the parameters of a class."""
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value)]
    elif inspect.isclass(value) and issubclass(value, Exception) and "__init__" not in vars(value):
        names = []
    else:
        names = list(inspect.signature(value).parameters) if callable(value) else []
    return [name for name in names if name != "self" and not name.startswith("_")]


def _faults_of(entry: Entry, needs_source: bool) -> Iterator[str]:
    docstring, parameters = entry.docstring, _parameters(entry.value)
    if not docstring.short_description:
        yield "write a docstring"
        return
    described = {
        name.strip(" *"): each.description or ""
        for each in docstring.params
        for name in each.arg_name.split(",")
    }
    for name in parameters:
        unit = UNIT_WORDS.get(name.rpartition("_")[2], "")
        if not described.get(name):
            yield f"describe {name} under Parameters or Attributes"
        elif unit not in described[name]:
            yield f"give the unit of {name} ({unit})"
    if inspect.isroutine(entry.value) and callable(entry.value):
        yield from (f"{name} is no parameter" for name in described if name not in parameters)
        if inspect.signature(entry.value).return_annotation is not None and not docstring.returns:
            yield "add Returns"
        if needs_source and not docstring.raises:
            yield "add Raises"
        if needs_source and not any(each.args == ["notes"] for each in docstring.meta):
            yield "give the equation, or the section of the Recommendation, under Notes"


def _entry_lines(entry: Entry) -> list[str]:
    docstring = entry.docstring
    lines = [
        "",
        f"{'####' if '.' in entry.name else '###'} `{entry.name}{_signature(entry.value)}`",
    ]
    for text in filter(None, (docstring.short_description, docstring.long_description)):
        lines += ["", text]
    if docstring.params:
        lines += ["", "| Name | Meaning |", "|---|---|"]
        lines += [f"| `{x.arg_name}` | {_one_line(x.description)} |" for x in docstring.params]
    for returned in docstring.many_returns:
        lines += ["", f"**Returns** `{returned.type_name}`: {_one_line(returned.description)}"]
    for raised in docstring.raises:
        lines += ["", f"**Raises** `{raised.type_name}`: {_one_line(raised.description)}"]
    for note in (each for each in docstring.meta if each.args == ["notes"]):
        lines += ["", note.description or ""]
    return lines


def _signature(value: Any) -> str:
    """Return the parameters of a function with their defaults, and no annotations."""
    if not callable(value) or not _parameters(value):
        return "()" if inspect.isfunction(value) else ""
    parameters = inspect.signature(value).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(bare))


def _one_line(text: str | None) -> str:
    return " ".join((text or "").split()).replace("|", "\\|")


def main(names: list[str]) -> int:
    """Print the faults of these modules, or of all the public ones, and return the exit status."""
    found = [x for name in names or PUBLIC_MODULES for x in faults(importlib.import_module(name))]
    print(*found or ["The public docstrings are complete."], sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
