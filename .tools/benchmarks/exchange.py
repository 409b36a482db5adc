"""`import` and `export` at full size, against a plain `recalc` of the same template."""

import tempfile
from pathlib import Path

from benchmarks import Row, duration
from benchmarks.workbooks import cost
from orbstat_xl.templates import shipped
from tests.templates.forms import with_inputs


def against_recalc(work, template, *words):
    taken_s, peak_mb = cost(*words, "--force")
    ratio = taken_s / cost("recalc", shipped.FOLDER / f"{template}.xlsx")[0]
    return Row(work, f"{ratio:.1f}× a `recalc` of it ({duration(taken_s)}, {peak_mb:.0f} MB)")


def measure():
    orbits = [f"1200,1200,87.9,{15 * (n // 50)},0,{7.2 * n % 360:.2f}" for n in range(600)]
    networks = [f"NET-{n},AAA,{n % 823 * 0.4 - 165:.2f}" for n in range(3442)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for what, template, lines in (
            ("600 satellites", "PfdAggS1256", ["Apogee,Perigee,i,RAAN,AoP,M", *orbits]),
            (
                "3442 networks at 823 longitudes",
                "ScreeningS1713",
                ["Name,Adm,Longitude", *networks],
            ),
        ):
            (folder / "list.csv").write_text("\n".join(lines))
            words = "import", folder / "list.csv", "-o", folder / "filled.xlsx"
            yield against_recalc(f"`import` of {what}", template, *words)
        template = "AffectedRegionM1187"
        book = with_inputs(shipped.FOLDER / f"{template}.xlsx", {"countries": "CAN"}, folder)
        yield against_recalc("`export` of Canada", template, "export", book, "-o", folder / "a.kml")
