"""Patching the files of a zip archive."""

import ast
import inspect
import io
import sys
import zipfile

from orbstat_xl.xlsx import archive


def zip_of(files, year):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as target:
        for name, data in files.items():
            target.writestr(zipfile.ZipInfo(name, (year, 1, 1, 0, 0, 0)), data)
    return content.getvalue()


def test_only_the_patched_file_changes_and_no_date_is_kept():
    files = {"z.xml": b"<z/>", "xl/a.xml": b"<a/>", "macro.bin": b"\xd0\xcf"}

    def patch(name, content):
        return content.upper() if name == "xl/a.xml" else content

    older, newer = (archive.patch_archive(zip_of(files, year), patch) for year in (2001, 2026))
    with zipfile.ZipFile(io.BytesIO(older)) as copy:
        found = [(name, copy.read(name)) for name in copy.namelist()]
    assert found == list((files | {"xl/a.xml": b"<A/>"}).items())
    assert older == newer


def test_it_can_run_inside_libreoffice():
    tree = ast.parse(inspect.getsource(archive), feature_version=(3, 8))
    imported = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    imported |= {node.names[0].name for node in ast.walk(tree) if isinstance(node, ast.Import)}
    assert {name.partition(".")[0] for name in imported} <= sys.stdlib_module_names
