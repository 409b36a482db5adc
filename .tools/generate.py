"""Rebuilds what is generated: `python3 .tools/run.py generate [NAME…]`.

NAME is a template, or a page: `reference`, `python-reference` or `validation`. A workbook that is
up to date is left as it is.
"""

import re
import sys
import tempfile
import textwrap
import zipfile
from pathlib import Path

import openpyxl

import api_docs
from orbstat_xl.files import write_atomically
from orbstat_xl.sheet import reference
from orbstat_xl.templates import build
from tests import validation
from tests.support import ROOT, same_value

CACHED_VALUE = re.compile(rb'(</f>|<pt idx="\d+">)<v>[^<]*</v>')
CHART_POINT = re.compile(rb'<pt idx="\d+"><v>([^<]*)</v>')
VALIDATION_INTRO = """# Validation

Generated from the tables in `orbstat_xl/itu/published/`, which the tests hold. "Ours" is what the
worksheet function returns. Where a published value cannot be reached, the text says why, or that we
do not know, and the tests hold the value of a separately written calculation, shown as "Separate".

[Antenna patterns](antennas.md) says which patterns are first-hand, and what each is tested against.

For S.1256 we follow the first edition (1997), from its Chinese text. It publishes no result, so it
has no table here: [its own page](s1256.md) says how it is checked.
"""


def validation_page():
    blocks = [VALIDATION_INTRO.strip()]
    for module in validation.modules():
        blocks += [f"## {module.TITLE}", module.ABOUT.strip()]
        for section in module.sections():
            blocks += [f"### {section.title}", textwrap.fill(section.text, 100), _table(section)]
    return "\n\n".join(blocks) + "\n"


def _table(section):
    def cells(row):
        gap = row.ours - row.published
        return {
            "Case": row.case,
            "Published": f"{row.published:g}",
            "Ours": format(row.ours, section.format),
            "Difference": f"{gap / row.published:+z.1%}"
            if section.relative
            else format(gap, "+z" + section.format),
            "Separate": "" if row.independent is None else f"{row.independent:g}",
            "Note": row.note,
        }

    rows = [cells(row) for row in section.rows]
    heads = [head for head in rows[0] if any(row[head] for row in rows)]
    lines = [heads, ["---"] * len(heads), *([row[head] for head in heads] for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


PAGES = {
    "reference": reference.manual_page,
    "python-reference": api_docs.page,
    "validation": validation_page,
}


def differences(shipped, fresh):
    """What differs between two builds, beyond the last digits that processors round differently."""

    def layout(path):
        with zipfile.ZipFile(path) as parts:
            return {name: CACHED_VALUE.sub(rb"\1", parts.read(name)) for name in parts.namelist()}

    def values(path):
        book = openpyxl.load_workbook(path, data_only=True)
        return {
            f"{sheet.title}!{cell.coordinate}": cell.value
            for sheet in book
            for row in sheet
            for cell in row
        }

    def chart_points(path):
        with zipfile.ZipFile(path) as parts:
            return {
                f"{name}, point {number}": _number_or_text(text)
                for name in parts.namelist()
                for number, text in enumerate(CHART_POINT.findall(parts.read(name)), 1)
            }

    old, new = layout(shipped), layout(fresh)
    if parts := [name for name in old | new if old.get(name) != new.get(name)]:
        return parts
    old, new = (values(path) | chart_points(path) for path in (shipped, fresh))
    return [cell for cell in old if not same_value(old[cell], new[cell], 1e-5)]


def _number_or_text(text):
    try:
        return float(text)
    except ValueError:
        return text


def main(names):
    for name in names or [*build.builders(), *PAGES]:
        if name in PAGES:
            target, content = ROOT / "udf_docs" / f"{name}.md", PAGES[name]().encode()
        else:
            target = ROOT / "workbooks" / f"{name}.xlsx"
            with tempfile.TemporaryDirectory() as folder:
                fresh = Path(folder) / target.name
                build.write(name, fresh)
                if target.exists() and not differences(target, fresh):
                    continue
                content = fresh.read_bytes()
        write_atomically(target, content, overwrite=True)
        print(f"Wrote {target.relative_to(ROOT)}")


if __name__ == "__main__":
    main(sys.argv[1:])
