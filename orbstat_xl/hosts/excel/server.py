"""The process that the add-in starts: xlwings' COM server, with our functions loaded.

xlwings' DLL passes the command and the environment in the system's code page, which may lack
letters of the user's name. So `command` is in ASCII, and runs this file by its path, before Python
has looked for any package. Until the environment is mended, only the standard library is at hand.
"""

import ctypes
import importlib
import os
import site
import sys
from pathlib import Path
from urllib.parse import quote

_TOKEN_RIGHTS = 0x0008 | 0x0002  # TOKEN_QUERY and TOKEN_DUPLICATE


def command(python: Path) -> str:
    """What the DLL runs, from inside Python's own folder. It fills in $(CLSID).

    -E ignores PYTHONPATH, -P keeps the current folder off the import path, and -S puts off `site`.
    """
    path = f"urllib.parse.unquote('{quote(Path(__file__).as_posix(), '/:')}')"
    script = f"import runpy, urllib.parse; runpy.run_path({path}, run_name='__main__')"
    return f'".\\{python.name}" -E -P -S -c "{script}" $(CLSID)'


def _users_environment() -> dict[str, str]:
    """The variables that Windows gives this user's programs, with every letter."""
    if sys.platform != "win32":
        return {}
    token, block, found = ctypes.c_void_p(), ctypes.c_void_p(), {}
    this_process = ctypes.c_void_p(-1)
    ctypes.windll.advapi32.OpenProcessToken(this_process, _TOKEN_RIGHTS, ctypes.byref(token))
    ctypes.windll.userenv.CreateEnvironmentBlock(ctypes.byref(block), token, False)
    address = block.value
    while address and (entry := ctypes.wstring_at(address)):
        name, _, found[name] = entry.partition("=")
        address += len(entry.encode("utf-16-le", "surrogatepass")) + 2
    return found


def _load() -> None:
    """Import all that serving needs. No conda environment is activated when Excel starts us."""
    libraries = Path(sys.prefix, "Library", "bin")
    if libraries.is_dir():
        os.environ["PATH"] = f"{libraries}{os.pathsep}{os.environ.get('PATH', '')}"
        if sys.platform == "win32":
            os.add_dll_directory(str(libraries))
    for module in ("orbstat_xl.udfs", "xlwings.com_server"):
        importlib.import_module(module)


def main(class_id: str) -> None:
    """Serve until Excel ends. There is no console, so a failure is left in a file for the VBA."""
    os.environ.update({k: v for k, v in _users_environment().items() if k and not v.isascii()})
    if sys.flags.no_site:
        site.main()
    from orbstat_xl.hosts.excel import places

    sys.stdout = None  # xlwings prints a greeting, which `doctor` would show
    try:
        _load()
        sys.modules["xlwings.com_server"].serve(class_id)
    except Exception as fault:
        places.start_error_file().write_text(f"{type(fault).__name__}: {fault}", places.ENCODING)
        raise


if __name__ == "__main__":
    main(sys.argv[1])
