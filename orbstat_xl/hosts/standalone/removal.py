"""Uninstalling everything that the zip file installed. The user's own files are kept."""

import gc
import importlib
import shutil

from orbstat_xl.files import make_folder
from orbstat_xl.hosts.excel import paths
from orbstat_xl.hosts.excel import setup as excel_setup
from orbstat_xl.hosts.libreoffice import oxt
from orbstat_xl.hosts.libreoffice import setup as calc_setup
from orbstat_xl.hosts.standalone import folders, installed_apps
from orbstat_xl.soffice import office


def uninstall() -> None:
    """Remove the add-ins, every release, and the entry in "Installed apps".

    An add-in that the user has since pointed at another Python is kept. The files of the running
    Python are moved into `installed_apps.locked_files_folder()`, which the caller must delete.
    """
    program_folder = folders.program_folder()
    # The extension's version depends on the Python that it starts.
    if office.find("unopkg") and calc_setup.installed_version() == oxt.version():
        print(*calc_setup.uninstall(), sep="\n")
    if folders.add_in_uses(program_folder) or not paths.settings_file().exists():
        print(*excel_setup.uninstall(), sep="\n")
    else:
        print("The Excel add-in was kept, because it now uses another installation of orbstat_xl.")

    _remove_engine_cache()
    # importlib.metadata keeps Python's zipped library open, and an open file cannot even be moved.
    importlib.invalidate_caches()
    gc.collect()

    # From here on, Python's own files disappear, so nothing more can be imported.
    locked_files_folder = installed_apps.locked_files_folder()
    make_folder(locked_files_folder)
    folders.launcher_file().unlink(missing_ok=True)
    folders.report_file().unlink(missing_ok=True)
    installed_apps.remove_entry()
    for release_folder in folders.installed_releases():
        folders.remove_release(release_folder, locked_files_folder)
    folders.remove_empty_folders(program_folder)

    print("orbstat_xl has been uninstalled.")
    for path in sorted(program_folder.rglob("*")):
        if path.is_file():
            print(f"This file was kept, because you saved it or it is in use: {path}")


def _remove_engine_cache() -> None:
    """Remove the cache in which wasmtime keeps the compiled engine of `recalc`.

    If another program uses the same cache, wasmtime fills it again by itself.
    """
    wasmtime_folder = folders.local_app_data() / "BytecodeAlliance"
    shutil.rmtree(wasmtime_folder / "wasmtime" / "cache", ignore_errors=True)
    folders.remove_empty_folders(wasmtime_folder)
