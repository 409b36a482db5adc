"""Draws a template as Calc prints it, one PNG for each page.

    python3 .tools/run.py render NAME FOLDER [INPUT=VALUE…] [--dpi N]

A value is read as JSON where it can be, so `null` clears a cell and `[[1,2],[3,4]]` fills a range.
The template is built afresh from its source, and Calc calculates it through our extension.
"""

import argparse
import json
import subprocess
import zlib
from pathlib import Path

from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates import build
from tests.hosts.libreoffice.real_calc import Profile


def value(text):
    try:
        return json.loads(text)
    except ValueError:
        return text


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("name", choices=build.builders())
    parser.add_argument("folder", type=Path)
    parser.add_argument("inputs", nargs="*")
    parser.add_argument("--dpi", default="90")
    asked = parser.parse_intermixed_args()
    given = {name: value(text) for name, text in (each.split("=", 1) for each in asked.inputs)}
    folder = asked.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / f"{asked.name}.xlsx"
    draft.write_bytes(build.builders()[asked.name]().fill(given).to_bytes())

    # An installed extension knows only the functions and arguments of its day.
    settings = (
        folder / f"profile-{zlib.crc32(str([x.signature for x in FUNCTIONS.values()]).encode()):x}"
    )
    profile = Profile(settings)
    if not settings.exists():
        profile.orbstat("install", "libreoffice").check_returncode()
    pages = profile.convert(draft, "pdf", folder)
    for old in folder.glob(f"{asked.name}-*.png"):
        old.unlink()
    subprocess.run(["pdftoppm", "-png", "-r", asked.dpi, pages, folder / asked.name], check=True)
    print(*sorted(folder.glob(f"{asked.name}-*.png")), sep="\n")


if __name__ == "__main__":
    main()
