"""The programs that calculate Excel's own functions: formulon, which is built in, and Calc."""

import contextlib
import functools
import re
import sys
import tempfile
import types
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZIP_STORED

from orbstat_xl.errors import CommandError
from orbstat_xl.xlsx.archive import zipped

# These two sizes apply only if the address space is limited.
_MEMORY_GROWTH_RESERVE_BYTES = 32 * 2**20
"""The address space kept free for formulon's memory to grow. More saves copying as it grows."""
_MEMORY_GUARD_BYTES = 2**16
"""The guard region after formulon's memory: one page of WebAssembly, instead of megabytes."""

_SLOW_TO_LOAD = re.compile(rb"(<f [^>]*>)(?=(?:IF|IFERROR|OR)\()")
"""The start of a formula that formulon loads much faster if it has the prefix `_xlfn.`."""


class FormulaEngine(NamedTuple):
    """A program that calculates the formulas of a workbook."""

    calculate: Callable[[Mapping[str, bytes]], bytes]
    """Takes the parts of a workbook by name, and returns the .xlsx file with its results."""
    is_spreadsheet_program: bool
    """If so, it gets ordinary formulas as they are, and its results are taken as right.

    If not, it gets only array formulas, and a use that is not verified is reported as unchecked."""


@contextlib.contextmanager
def start_engine(name: str) -> Iterator[FormulaEngine]:
    """Provide the engine "formulon" or "libreoffice" for the duration of a `with` block."""
    if name == "formulon":
        yield FormulaEngine(_calculate_with_formulon, is_spreadsheet_program=False)
    elif name == "libreoffice":
        with tempfile.TemporaryDirectory() as folder:
            calculate = functools.partial(_calculate_with_calc, Path(folder))
            yield FormulaEngine(calculate, is_spreadsheet_program=True)
    else:
        raise CommandError(f"There is no engine {name}: choose formulon or libreoffice.")


@functools.cache
def _load_formulon() -> Any:
    """Import and start formulon, which is a WebAssembly module that wasmtime runs.

    This is done at its first use, since a formula that only calls our functions never needs it.
    """
    try:
        import formulon
        import wasmtime
    except (ImportError, OSError, RuntimeError) as cause:
        raise CommandError(
            "The formula engine cannot run in this Python: install orbstat_xl in a 64-bit one, "
            "or use `recalc --engine libreoffice`."
        ) from cause
    # formulon takes no settings for wasmtime. So its loader, in the one version that we allow, gets
    # its own copy of wasmtime's names. Any other user of wasmtime in this process is not affected.
    configured_engine = functools.partial(wasmtime.Engine, _wasmtime_settings(wasmtime))
    formulon._c.wasmtime = types.SimpleNamespace(**vars(wasmtime) | {"Engine": configured_engine})
    formulon.Workbook.function_count()  # The first call compiles the module.
    return formulon


def _wasmtime_settings(wasmtime: Any) -> Any:
    """Return settings with which wasmtime starts quickly, and fits in the allowed address space.

    By default it reserves several gigabytes of addresses, which use no memory. That saves a check
    at each access to memory, and so about a quarter of the engine's time.
    """
    settings = wasmtime.Config()
    if _is_address_space_limited():
        settings.memory_reservation = 0
        settings.memory_reservation_for_growth = _MEMORY_GROWTH_RESERVE_BYTES
        settings.memory_guard_size = _MEMORY_GUARD_BYTES
        settings.parallel_compilation = False  # Each thread would reserve more.
    with contextlib.suppress(wasmtime.WasmtimeError):  # There may be no folder to write in.
        settings.cache = True  # This saves seconds of compiling at each start.
    return settings


def _is_address_space_limited() -> bool:
    """Return whether this process has a limit on its address space, as set by `ulimit -v`."""
    if sys.platform == "win32":
        return False
    import resource

    soft_limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return soft_limit != resource.RLIM_INFINITY


def _calculate_with_formulon(parts: Mapping[str, bytes]) -> bytes:
    """Return the .xlsx file of a workbook after formulon has calculated it."""
    formulon = _load_formulon()
    prefixed = {name: _SLOW_TO_LOAD.sub(rb"\1_xlfn.", xml) for name, xml in parts.items()}
    try:
        with formulon.Workbook.load(zipped(prefixed, ZIP_STORED)) as book:
            book.recalc()
            return bytes(book.save())
    except (formulon.FormulonError, MemoryError) as cause:
        first_line = str(cause).partition("\n")[0]
        raise CommandError(
            f"The engine cannot calculate this workbook ({first_line}): "
            "use `--engine libreoffice`, or Excel."
        ) from cause


def _calculate_with_calc(folder: Path, parts: Mapping[str, bytes]) -> bytes:
    """Return the .xlsx file of a workbook after Calc has calculated it, working in `folder`.

    Calc gets a user profile of its own there, so a Calc that is already open is not disturbed.
    """
    from orbstat_xl.soffice import office

    source, result = folder / "scratch.xlsx", folder / "out" / "scratch.xlsx"
    source.write_bytes(zipped(parts))
    result.unlink(missing_ok=True)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    conversion = "--headless", "--convert-to", "xlsx", "--outdir", result.parent
    office.run("soffice", profile, *conversion, source)
    if not result.exists():
        raise CommandError("LibreOffice did not calculate: check that Calc is installed.")
    return result.read_bytes()
