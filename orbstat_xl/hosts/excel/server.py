"""The Python process that the add-in starts: xlwings' COM server, with our functions loaded.

xlwings' DLL passes the command and the environment variables in the system's code page, which may
lack some characters of the user's name. Two things follow from that. The command is written in
ASCII. It also runs this file by its path, so that the variables can be restored before Python uses
them to find packages. Until then, only the standard library can be imported.

Installed settings files contain this file's path, so do not move or rename it.
"""

import ctypes
import importlib
import os
import site
import sys
from pathlib import Path
from urllib.parse import quote

# Constants of the Windows API.
_CURRENT_PROCESS = ctypes.c_void_p(-1)
_TOKEN_DUPLICATE = 0x0002
_TOKEN_QUERY = 0x0008


def start_command(python: Path) -> str:
    """Return the command with which xlwings' DLL starts the server.

    The command must be run from the interpreter's own folder. The DLL replaces $(CLSID) with the
    COM class identifier that it will ask for. Of the options, -E ignores PYTHONPATH, -P keeps the
    current folder off the import path, and -S postpones the search for packages.
    """
    escaped_path = quote(Path(__file__).as_posix(), safe="/:")
    path_expression = f"urllib.parse.unquote('{escaped_path}')"
    script = f"import runpy, urllib.parse; runpy.run_path({path_expression}, run_name='__main__')"
    return f'".\\{python.name}" -E -P -S -c "{script}" $(CLSID)'


def _read_user_environment() -> dict[str, str]:
    """Return the environment variables that Windows gives to this user's programs, in Unicode."""
    variables: dict[str, str] = {}
    if sys.platform == "win32":
        token, block = ctypes.c_void_p(), ctypes.c_void_p()
        rights = _TOKEN_QUERY | _TOKEN_DUPLICATE
        ctypes.windll.advapi32.OpenProcessToken(_CURRENT_PROCESS, rights, ctypes.byref(token))
        ctypes.windll.userenv.CreateEnvironmentBlock(ctypes.byref(block), token, False)
        # The block is a series of NAME=value strings. Each ends with a null character, and the
        # last string is empty.
        address = block.value
        while address and (entry := ctypes.wstring_at(address)):
            name, _, value = entry.partition("=")
            variables[name] = value
            address += len(f"{entry}\0".encode("utf-16-le", "surrogatepass"))
    return variables


def _restore_unicode_variables() -> None:
    """Restore the environment variables that the DLL may have damaged: those not in ASCII."""
    for name, value in _read_user_environment().items():
        if name and not value.isascii():
            os.environ[name] = value


def _add_conda_libraries() -> None:
    """Make a conda environment's DLLs available. Excel starts Python without activating it."""
    libraries = Path(sys.prefix, "Library", "bin")
    if libraries.is_dir():
        os.environ["PATH"] = f"{libraries}{os.pathsep}{os.environ.get('PATH', '')}"
        if sys.platform == "win32":
            os.add_dll_directory(str(libraries))


def main(class_id: str) -> None:
    """Serve the worksheet functions under a COM class identifier, until Excel ends.

    The process has no console. If it fails, it writes the reason to a file, which the VBA shows.
    """
    _restore_unicode_variables()
    # The Python in our zip file is isolated. It has a fixed import path, and must not add the
    # packages of any other Python that the user has.
    if sys.flags.no_site and not sys.flags.isolated:
        site.main()
    from orbstat_xl.hosts.excel import paths

    sys.stdout = None  # xlwings prints a greeting, which would appear in the output of `doctor`.
    try:
        _add_conda_libraries()
        importlib.import_module("orbstat_xl.udfs")  # It must be the first to import xlwings.
        importlib.import_module("xlwings.com_server").serve(class_id)
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
        paths.start_error_file().write_text(reason, paths.VBA_FILE_ENCODING)
        raise


if __name__ == "__main__":
    main(sys.argv[1])
