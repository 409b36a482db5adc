import numpy as np

from orbstat_xl import udfs
from orbstat_xl.itu.published import read_table
from tests.support import column
from tests.validation import Comparison, Section

TITLE = "S.1713"
ABOUT = """We follow S.1713-1 (2007), from its French text. We do not have the two .xls files that
it attaches, nor its figures. Its formula for the latitude (Annex 1, step 2) is 0/0 at the apogee,
so we use the equivalent asin(cos θ·sin i)."""

TABLE_1 = read_table("s1713_table1")
TABLE_2 = read_table("s1713_table2")
[TABLE_4] = read_table("s1713_table4")
FOOTPRINT = [[row["lon"], row["lat"]] for row in read_table("s1713_table3")]

LINK = (-21, 11, 3, 100)  # Table 1's footnote: e.i.r.p. density, GHz, diameter, K
TWO_DECIMALS = 0.005 + 0.001  # the separate minima's rounding, and what their search leaves
# Where the printed ΔT/T is not reproduced: the value from tests/oracles/s1713_tables.py, by system.
UNEXPLAINED_DELTA_T = {3: 0.161, 8: 0.519, 10: 0.091, 11: 0.130, 12: 0.329}


def orbit(row):
    return row["apogee_km"], row["perigee_km"], row["inclination_deg"]


def arc(row):
    return *orbit(row), row[f"start_{row['arc_unit']}"], row["arc_unit"]


def annex_3(row, output="angle"):
    return udfs.MINSEP_HEO(*arc(row), output, row["apogee_lon_deg"], row["eccentricity"])


def annex_5(row, output="angle", footprint=None):
    place = row["apogee_lon_deg"], row["active_hours"], row["gso_lon"]
    return udfs.MINSEP_GSO(*orbit(row), *place, output, footprint)


def delta_t_at_least_angle(row):
    eirp, freq, dish, noise = LINK
    gain = udfs.GAIN_S1428(annex_3(row), dish, freq)
    return udfs.DELTA_T(eirp, annex_3(row, "range"), freq, gain, noise)


def greatest_delta_t(row):
    return udfs.DELTA_T_MAX(*arc(row), *LINK, "delta_t", 0, row["eccentricity"])


def range_for_printed_km(row):
    """Annex 2 solved for the range, with S.1428's −12 dBi: its minimum gain."""
    eirp, freq, _, noise = LINK
    loss_db = eirp - 12 + 228.6 - 10 * np.log10(noise * row["delta_t"] / 100)
    return 10 ** (loss_db / 20) * 0.3 / freq / (4000 * np.pi)


def horizon_km(row):
    """The longest range to any station, at the start of the arc."""
    height_km = udfs.HEO_ARC(*orbit(row)[:2], *arc(row)[3:], "km", row["eccentricity"])
    return np.sqrt(height_km * (height_km + 2 * 6378))


def angle_at_published_station(row):
    """With the satellite at the point of its arc that is nearest to the table's rounded place."""
    hours = column(np.linspace(-0.5, 0.5, 2001) * row["active_hours"])
    lat, lon, height = (
        np.ravel(udfs.HEO_POSITION(*orbit(row), row["apogee_lon_deg"], hours, word))
        for word in ("lat", "lon", "altitude")
    )
    when = np.hypot(lat - row["heo_lat"], lon - row["heo_lon"]).argmin()
    station = row["es_lat"], row["es_lon"], row["gso_lon"]
    return udfs.SEP_ANGLE(*station, lat[when], lon[when], height[when])


def _case(row):
    return f"System {row['system']:.0f}"


def _least_angle(row):
    note = f"Simulated (row 10): {row['simulated']:.2f}"
    return Comparison(_case(row), row["angle"], annex_3(row), 0.001, row["true_minimum"], note)


def _delta_t(row):
    separate = UNEXPLAINED_DELTA_T.get(row["system"])
    ours = delta_t_at_least_angle(row)
    note = f"Maximum anywhere: {greatest_delta_t(row):.3f}"
    if separate and (needed_km := range_for_printed_km(row)) > horizon_km(row):
        note += f". Printed value needs {needed_km:.0f} km; the horizon is at {horizon_km(row):.0f}"
    tolerance = 0.0005 / separate if separate else 0.03  # half of the last digit given
    return Comparison(_case(row), row["delta_t"], ours, tolerance, separate, note)


def sections():
    annex_5_rows = [(_case(row), row, None) for row in TABLE_2] + [("Table 4", TABLE_4, FOOTPRINT)]
    return [
        Section(
            "Table 1, row 9: minimum angle (degrees)",
            "Computed with the published eccentricity and the unbracketed start of the arc (36° "
            "for system 10, which has only rounded, bracketed ones). The ITU's workbook searches "
            "a grid, so it usually overstates the minimum. System 4 gives 26.92° from its −4 h "
            "instead of its 60°, and system 8 is nearer to the ITU's own simulation.",
            [_least_angle(row) for row in TABLE_1],
        ),
        Section(
            "Table 1, row 15: ΔT/T at the minimum angle (%)",
            "Seven systems agree within 3%. Of the other five, systems 3, 10 and 11 cannot be "
            "right as printed: even at the pattern's minimum gain, they need a range beyond "
            "the satellite's horizon at the start of the arc. System 10's is about half of ours. "
            "We do not know why systems 8 and 12 differ. The notes also "
            "give `DELTA_T_MAX` for the same link, which [the method page](s1713.md) explains.",
            [_delta_t(row) for row in TABLE_1],
            relative=True,
        ),
        Section(
            "Tables 2 and 4, row 9: minimum angle to a GSO satellite at 135° E (degrees)",
            "Computed with the eccentricity that the altitudes give. The published stations lie on "
            "whole degrees, so the true minimum is always a little lower.",
            [
                Comparison(
                    case,
                    row["angle"],
                    annex_5(row, footprint=beam),
                    TWO_DECIMALS,
                    row["true_minimum"],
                )
                for case, row, beam in annex_5_rows
            ],
            ".2f",
        ),
        Section(
            "Tables 2 and 4: the angle at the published station (degrees)",
            "`SEP_ANGLE` at the published places of the station and the satellites, which takes "
            "the ITU's grid out of the comparison. The satellite is put on its arc, as near to "
            "its rounded place as can be.",
            [
                Comparison(
                    case,
                    row["angle"],
                    angle_at_published_station(row),
                    0.23 if row["system"] == 8 else 0.1,
                )
                for case, row, _ in annex_5_rows
            ],
            ".2f",
        ),
    ]
