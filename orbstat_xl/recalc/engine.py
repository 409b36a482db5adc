"""The programs that know Excel's functions. Each takes a workbook, and gives it back calculated."""

import contextlib
import functools
import re
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias
from zipfile import ZIP_STORED

from orbstat_xl.errors import CommandError
from orbstat_xl.files import zipped
from orbstat_xl.recalc.faults import FORMULON_FAULTS, Fault

Parts: TypeAlias = dict[str, bytes]
"""The files of a workbook, not yet zipped."""


class Engine(NamedTuple):
    """All that the rest of this package knows of an engine."""

    calculate: Callable[[Parts], bytes]
    faults: tuple[Fault, ...]
    intersects: bool
    """Whether it gets an ordinary formula right. If not, it is given array formulas only."""


@contextlib.contextmanager
def started(name: str) -> Iterator[Engine]:
    """The engine "formulon" or "libreoffice"."""
    if name == "libreoffice":
        with tempfile.TemporaryDirectory() as folder:
            yield Engine(functools.partial(_by_calc, Path(folder)), (), True)
    elif name == "formulon":
        yield Engine(_by_formulon, FORMULON_FAULTS, False)
    else:
        raise CommandError(f"There is no engine {name}: choose formulon or libreoffice.")


@functools.cache
def _formulon() -> Any:
    """The module, ready for use. A formula that only calls our functions never needs it."""
    try:
        import formulon
        import wasmtime
    except (ImportError, OSError, RuntimeError) as fault:
        raise CommandError(
            "The formula engine cannot run in this Python: install orbstat_xl in a 64-bit one, "
            "or use `recalc --engine libreoffice`."
        ) from fault
    settings = wasmtime.Config()
    settings.memory_reservation = 0  # by default, gigabytes of address space
    settings.memory_reservation_for_growth = 32 * 2**20
    settings.memory_guard_size = 2**16
    settings.parallel_compilation = False  # each thread would reserve more
    with contextlib.suppress(wasmtime.WasmtimeError):  # there may be no folder to write in
        settings.cache = True  # saves seconds of compiling at each start
    # formulon takes no settings, so they are slipped in while it starts.
    usual, wasmtime.Engine = wasmtime.Engine, functools.partial(wasmtime.Engine, settings)
    try:
        formulon.Workbook.function_count()
    finally:
        wasmtime.Engine = usual
    return formulon


def _by_formulon(parts: Parts) -> bytes:
    formulon = _formulon()
    # The prefix changes no result, but a long formula that starts with it loads ten times faster.
    start = re.compile(rb"(<f [^>]*>)(?=(?:IF|IFERROR|OR)\()")
    content = zipped(
        {name: start.sub(rb"\1_xlfn.", xml) for name, xml in parts.items()}, ZIP_STORED
    )
    try:
        with formulon.Workbook.load(content) as book:
            book.recalc()
            return bytes(book.save())
    except (formulon.FormulonError, MemoryError) as fault:
        raise CommandError(
            f"The engine cannot calculate this workbook ({str(fault).splitlines()[0]}): "
            "use `--engine libreoffice`, or Excel."
        ) from fault


def _by_calc(folder: Path, parts: Parts) -> bytes:
    """With a profile of its own, so that it needs no extension and leaves an open Calc alone."""
    from orbstat_xl.soffice import office

    source, result = folder / "draft.xlsx", folder / "out" / "draft.xlsx"
    source.write_bytes(zipped(parts))
    result.unlink(missing_ok=True)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    words = "--headless", "--convert-to", "xlsx", "--outdir"
    office.run("soffice", profile, *words, result.parent, source)
    if not result.exists():
        raise CommandError("LibreOffice did not calculate: check that Calc is installed.")
    return result.read_bytes()
