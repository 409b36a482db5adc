"""Draws a form as Calc prints it, with one PNG file for each page.

    python3 .tools/run.py render NAME FOLDER [INPUT=VALUE…] [--dpi N]
    python3 .tools/run.py render BOOK.xlsx FOLDER [--dpi N]
    python3 .tools/run.py render pictures FOLDER

A named template is built afresh from its source, and Calc calculates it through our extension. A
value is read as JSON where it can be, so `null` clears a cell and `[[1,2],[3,4]]` fills a range.
A saved workbook, such as one that `import` wrote, is drawn as it is. `pictures` redraws the
manual's pictures from the files in workbooks/, and uses FOLDER only for its working files.
"""

import argparse
import json
import subprocess
import zlib
from pathlib import Path

from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates import build, shipped
from tests.hosts.libreoffice.real_calc import Profile
from tests.support import ROOT

PICTURES = {
    "MinSepAnnex5": "template",
    "MinseparationHEOangle": "pictures/epfd",
    "ScreeningS1713": "pictures/s1713",
    "VisibilityS1257": "pictures/s1257",
    "LeoStatisticsSA1156": "pictures/sa1156",
    "PfdAggS1256": "pictures/s1256",
    "AffectedRegionM1187": "pictures/m1187",
}
"""The file in udf_docs, without its ending, that shows the first page of each form."""

PICTURE_OPTIONS = ["-r", "110", "-x", "45", "-y", "45", "-W", "820", "-H", "1185"]
"""The resolution, and the part of an A4 page, in pixels, without the margins and the footer."""


def input_value(text):
    """Return the value that a text gives as JSON, or else the text itself."""
    try:
        return json.loads(text)
    except ValueError:
        return text


def print_to_pdf(workbook, folder):
    """Print a workbook through a Calc that has our extension, and return the path of the PDF."""
    # An installed extension knows only the functions and arguments of its day.
    signatures = str([function.signature for function in FUNCTIONS.values()])
    settings = folder / f"profile-{zlib.crc32(signatures.encode()):x}"
    profile = Profile(settings)
    if not settings.exists():
        profile.orbstat("install", "libreoffice").check_returncode()
    return profile.convert(workbook, "pdf", folder)


def draw_pages(workbook, folder, dpi):
    """Write a PNG file for each printed page of a workbook, and return their paths."""
    pdf = print_to_pdf(workbook, folder)
    for old in folder.glob(f"{workbook.stem}-*.png"):
        old.unlink()
    subprocess.run(["pdftoppm", "-png", "-r", dpi, pdf, folder / workbook.stem], check=True)
    return sorted(folder.glob(f"{workbook.stem}-*.png"))


def draw_pictures(folder):
    """Redraw the first page of each form for the manual, and yield the path of each picture."""
    for name, picture in PICTURES.items():
        pdf = print_to_pdf(shipped.FOLDER / f"{name}.xlsx", folder)
        target = ROOT / "udf_docs" / picture
        subprocess.run(
            ["pdftoppm", "-png", "-singlefile", *PICTURE_OPTIONS, pdf, target], check=True
        )
        yield target.with_suffix(".png")


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("name")
    parser.add_argument("folder", type=Path)
    parser.add_argument("inputs", nargs="*")
    parser.add_argument("--dpi", default="90")
    asked = parser.parse_intermixed_args()
    builders = build.builders()
    is_file = asked.name.endswith(".xlsx") and Path(asked.name).is_file()
    if not (is_file or asked.name in (*builders, "pictures")):
        parser.error(f"give an .xlsx file, pictures, or one of {', '.join(builders)}")
    if asked.inputs and asked.name not in builders:
        parser.error("inputs can be given only with the name of a template")
    folder = asked.folder.resolve()
    folder.mkdir(parents=True, exist_ok=True)

    if asked.name == "pictures":
        written = draw_pictures(folder)
    elif is_file:
        written = draw_pages(Path(asked.name).resolve(), folder, asked.dpi)
    else:
        assignments = (each.split("=", 1) for each in asked.inputs)
        given = {name: input_value(text) for name, text in assignments}
        draft = folder / f"{asked.name}.xlsx"
        draft.write_bytes(builders[asked.name]().fill(given).to_bytes())
        written = draw_pages(draft, folder, asked.dpi)
    print(*written, sep="\n")


if __name__ == "__main__":
    main()
