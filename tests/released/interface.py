"""Describing the package's interface as data, and finding where a later one breaks it."""

import argparse
import importlib
import inspect
import pkgutil

import openpyxl

from orbstat_xl import cli, itu
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates import shipped
from orbstat_xl.xlsx.renames import RENAMED

PUBLIC_MODULES = [
    "orbstat_xl.errors",
    "orbstat_xl.geometry.polygon",
    "orbstat_xl.hosts.embedded",
    "orbstat_xl.recalc",
    *(f"orbstat_xl.itu.{module.name}" for module in pkgutil.iter_modules(itu.__path__)),
]
REQUIRED = "required"


def describe():
    return {
        "functions": {name: _function(function) for name, function in FUNCTIONS.items()},
        "python": {name: each for module in PUBLIC_MODULES for name, each in _names(module)},
        "commands": _commands(),
        "templates": {
            name: sorted(openpyxl.load_workbook(shipped.FOLDER / f"{name}.xlsx").defined_names)
            for name in shipped.names()
        },
    }


def _function(function):
    return [
        {"name": each.name, "default": each.default if each.optional else REQUIRED}
        | ({"words": list(each.words)} if hasattr(each, "words") else {})
        for each in function.arguments
    ]


def _names(module_name):
    """Each public name, with its parameters if it can be called."""
    module = importlib.import_module(module_name)
    defined_here = [
        name
        for name, value in vars(module).items()
        if not name.startswith("_")
        and (name.isupper() or getattr(value, "__module__", "") == module_name)
    ]
    source = inspect.getsource(module)
    for name in getattr(module, "__all__", defined_here):
        value = getattr(module, name)
        if name.isupper() and not hasattr(module, "__all__") and f"\n{name} = " not in source:
            continue  # a constant that the module merely imports
        yield f"{module_name}.{name}", _parameters(value)
        if inspect.isclass(value):
            for owner in value.__mro__:
                if owner.__module__.startswith("orbstat_xl"):
                    for member in (each for each in vars(owner) if not each.startswith("_")):
                        yield f"{module_name}.{name}.{member}", _parameters(getattr(value, member))


def _parameters(value):
    try:
        parameters = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        {
            "name": each.name,
            "default": REQUIRED if each.default is each.empty else repr(each.default),
        }
        for each in parameters
    ]


def _commands():
    top = cli._parser()
    [choice] = [each for each in top._actions if isinstance(each, argparse._SubParsersAction)]
    return {
        name: {
            "positional": [
                _option(each.dest, each)
                for each in parser._actions
                if not each.option_strings and each is not choice
            ],
            "flags": {
                flag: _option(flag, each)
                for each in parser._actions
                for flag in each.option_strings
            },
        }
        for name, parser in {"": top, **choice.choices}.items()
    }


def _option(name, action):
    return {"name": name, "default": REQUIRED if action.required else action.default} | (
        {"words": list(action.choices)} if action.choices else {}
    )


def breaks(released, today):
    """Every way in which something written against `released` would stop working."""
    found = []
    for kind in ("functions", "python", "commands", "templates"):
        for name, old in released[kind].items():
            new = today[kind].get(name)
            if new is None:
                found.append(f"{name} is gone")
            elif kind == "templates":
                found += [
                    f"{name}: {each} is gone" for each in old if RENAMED.get(each, each) not in new
                ]
            elif kind == "commands":
                found += _broken_arguments(name, old["positional"], new["positional"])
                flags = [new["flags"][flag] for flag in old["flags"] if flag in new["flags"]]
                flags += [each for flag, each in new["flags"].items() if flag not in old["flags"]]
                found += _broken_arguments(name, [*old["flags"].values()], flags)
            else:
                found += _broken_arguments(name, old, new)
    return found


def _broken_arguments(owner, old, new):
    if [each["name"] for each in old] != [each["name"] for each in new[: len(old)]]:
        return [f"{owner}: an argument was renamed, moved or removed"]
    found = [
        f"{owner}: the new {each['name']} is required"
        for each in new[len(old) :]
        if each["default"] == REQUIRED
    ]
    for before, now in zip(old, new, strict=False):
        if before["default"] not in (REQUIRED, now["default"]):
            found.append(f"{owner}: the default of {before['name']} changed")
        lost = [word for word in before.get("words", []) if word not in now.get("words", [])]
        found += [f"{owner}: the word {word} of {before['name']} is gone" for word in lost]
    return found
