"""`import` and `export` at full size, and `import` of lists that are ten times as long."""

import tempfile
from pathlib import Path

from benchmarks.workbooks import against_grid, cost, growth, satellite_list
from orbstat_xl.templates import shipped
from tests.templates.forms import with_inputs


def network_list(folder, count):
    """Write a CSV file with so many networks, and return its path.

    As in the ITU's list of 3442 filings, about four networks share each longitude.
    """
    longitudes = max(round(count * 823 / 3442), 1)
    networks = [
        f"NET-{n},AAA,{n % longitudes * 329.2 / longitudes - 165:.2f}" for n in range(count)
    ]
    path = folder / "networks.csv"
    path.write_text("\n".join(["Name,Adm,Longitude", *networks]))
    return path


def measure():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def importing(source):
            return "import", source, "-o", folder / "filled.xlsx", "--force"

        for what, target_grids, source in (
            ("600 satellites", 50, satellite_list(folder, 600)),
            ("3442 networks at 823 longitudes", 100, network_list(folder, 3442)),
        ):
            yield against_grid(f"`import` of {what}", target_grids, *importing(source))

        # A form takes at most 10 000 networks.
        start_up = cost("eval", "=ORBIT_PERIOD(780)/60")
        costs = (cost(*importing(network_list(folder, count))) for count in (1000, 10_000))
        yield growth("`import` of 10 000 networks against 1000", start_up, *costs)
        # With so many satellites, the sheet Terms keeps its usual length.
        many_satellites = importing(satellite_list(folder, 6000))
        yield against_grid("`import` of 6000 satellites", None, *many_satellites)

        book = with_inputs(
            shipped.FOLDER / "AffectedRegionM1187.xlsx", {"countries": "CAN"}, folder
        )
        exporting = "export", book, "-o", folder / "canada.kml", "--force"
        yield against_grid("`export` of Canada", None, *exporting)
