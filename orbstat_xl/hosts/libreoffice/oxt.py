"""The extension package, written from the registry. LibreOffice reads IDL as text: no SDK."""

import json
import sys
import zlib
from collections.abc import Iterable
from pathlib import Path
from xml.sax.saxutils import escape

from orbstat_xl import __version__
from orbstat_xl.files import zipped
from orbstat_xl.hosts.findings import command_line
from orbstat_xl.sheet.declaration import Function
from orbstat_xl.sheet.registry import FUNCTIONS

IDENTIFIER = "org.orbstat.xl"
_SERVICE = "org.orbstat.Functions"
_JOB = "org.orbstat.Events"
_EVENTS = ("OnLoadFinished", "OnSaveDone", "OnSaveAsDone")

# Every Python extension shares one interpreter, so ours keeps to a name of its own.
_PACKAGE = "orbstat_calc"
_CODE = f"pythonpath/{_PACKAGE}/hosts/libreoffice/extension"
_HERE = Path(__file__).parent
_ROWS = "sequence< sequence< any > >"
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'


def _worker_command() -> list[str]:
    """How Calc starts the worker. -E ignores LibreOffice's Python, and -P the current folder."""
    return [sys.executable, "-E", "-P", "-m", f"{__package__}.worker"]


def _gives_text(function: Function) -> bool:
    return isinstance(function.example.expected, str)


def _parts() -> dict[str, bytes]:
    """The package's files by name, but for its description."""
    settings = {
        "worker": _worker_command(),
        "doctor": command_line("doctor libreoffice"),
        "functions": {name: _gives_text(function) for name, function in FUNCTIONS.items()},
        "service": _SERVICE,
        "job": _JOB,
    }
    texts = {
        "META-INF/manifest.xml": _manifest(),
        "functions.idl": _idl(),
        "CalcAddIns.xcu": _wizard_help(),
        "Jobs.xcu": _jobs(),
        "orbstat.components": _components(),
        "entry.py": f"from {_PACKAGE}.hosts.libreoffice.extension.component import "
        "g_ImplementationHelper\n",
        **{
            f"pythonpath/{_PACKAGE}/{folder}__init__.py": ""
            for folder in ("", "hosts/", "hosts/libreoffice/", "xlsx/")
        },
        f"{_CODE}/settings.json": json.dumps(settings, indent=1),
    }
    sources = {f"{_CODE}/{path.name}": path for path in sorted(_HERE.glob("extension/*.py"))}
    for name in ("spelling.py", "renames.py"):
        sources[f"pythonpath/{_PACKAGE}/xlsx/{name}"] = _HERE.parent.parent / "xlsx" / name
    return {name: text.encode() for name, text in texts.items()} | {
        name: path.read_bytes() for name, path in sources.items()
    }


def version() -> str:
    """The release and a checksum, by which `doctor` knows an extension that is out of date."""
    return f"{__version__}.{zlib.crc32(b''.join(_parts().values()))}"


def package() -> bytes:
    """The .oxt file."""
    return zipped(_parts() | {"description.xml": _description().encode()})


def _manifest() -> str:
    kinds = {
        "functions.idl": "uno-typelibrary;type=RDB",
        "orbstat.components": "uno-components",
        "CalcAddIns.xcu": "configuration-data",
        "Jobs.xcu": "configuration-data",
    }
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" '
        f'manifest:media-type="application/vnd.sun.star.{kind}"/>\n'
        for name, kind in kinds.items()
    )
    return (
        f'{_XML}<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">\n'
        f"{entries}</manifest:manifest>\n"
    )


def _description() -> str:
    return (
        f'{_XML}<description xmlns="http://openoffice.org/extensions/description/2006">\n'
        f'<identifier value="{IDENTIFIER}"/>\n<version value="{version()}"/>\n'
        '<display-name><name lang="en">orbstat_xl</name></display-name>\n</description>\n'
    )


def _components() -> str:
    implementations = "".join(
        f'<implementation name="{name}"><service name="{name}"/></implementation>\n'
        for name in (_SERVICE, _JOB)
    )
    return (
        f'{_XML}<components xmlns="http://openoffice.org/2010/uno-components">\n'
        '<component loader="com.sun.star.loader.Python" uri="entry.py">\n'
        f"{implementations}</component>\n</components>\n"
    )


def _idl() -> str:
    """To Calc, `any` is an optional argument. Only a sequence can carry an array back.

    But Calc 7.4 finds text in such an array unequal to the same text typed: "OK" would not be "OK".
    So a function that gives text returns `any`, and sends its arrays by `component.ArrayResult`.
    """
    methods = []
    for function in FUNCTIONS.values():
        parameters = [
            f"[in] {'any' if argument.optional else _ROWS} p{index}"
            for index, argument in enumerate(function.arguments)
        ]
        kind = "any" if _gives_text(function) else _ROWS
        methods.append(f"  {kind} {function.name}({', '.join(parameters)});\n")
    return (
        "module org { module orbstat {\n"
        f"interface XFunctions : com::sun::star::uno::XInterface {{\n{''.join(methods)}}};\n"
        "}; };\n"
    )


def _node(name: str, children: Iterable[str], operation: str = "") -> str:
    how = f' oor:op="{operation}"' if operation else ""
    return f'<node oor:name="{name}"{how}>\n{"".join(children)}</node>\n'


def _property(name: str, value: str, localised: bool = True) -> str:
    language = ' xml:lang="en-US"' if localised else ""
    return f'<prop oor:name="{name}"><value{language}>{escape(value)}</value></prop>\n'


def _configuration(name: str, *nodes: str) -> str:
    return (
        f'{_XML}<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        f'oor:name="{name}" oor:package="org.openoffice.Office">\n'
        f"{''.join(nodes)}</oor:component-data>\n"
    )


def _function_help(function: Function) -> str:
    arguments = (
        _node(
            f"p{index}",
            [_property("DisplayName", each.name), _property("Description", each.full_help)],
            "replace",
        )
        for index, each in enumerate(function.arguments)
    )
    children = [
        _property("DisplayName", function.name),
        _property("Description", f"{function.help} Source: {function.source}."),
        _property("Category", "Add-In", localised=False),
        _property("CompatibilityName", function.name),
        _node("Parameters", arguments),
    ]
    return _node(function.name, children, "replace")


def _wizard_help() -> str:
    functions = _node("AddInFunctions", map(_function_help, FUNCTIONS.values()))
    return _configuration(
        "CalcAddIns", _node("AddInInfo", [_node(_SERVICE, [functions], "replace")])
    )


def _jobs() -> str:
    job = _node(_JOB, [_property("Service", _JOB, localised=False)], "replace")
    job_list = _node("JobList", [_node(_JOB, [], "replace")])
    events = (_node(event, [job_list], "fuse") for event in _EVENTS)
    return _configuration("Jobs", _node("Jobs", [job]), _node("Events", events))
