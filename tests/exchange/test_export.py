"""Each format is read back by code that is not ours, and by our own import."""

import configparser
import json
import re

import numpy as np
import pyogrio.raw
import pytest
import shapely
from geographiclib.geodesic import Geodesic

from orbstat_xl import udfs
from orbstat_xl.errors import CommandError
from orbstat_xl.exchange.exporting import WRITERS, export_region, layers_of
from orbstat_xl.exchange.importing import Choices, read_files
from orbstat_xl.geometry.sphere import from_lat_lon
from orbstat_xl.sheet.registry import FUNCTIONS
from tests.support import ROOT
from tests.templates.forms import path_of, with_inputs

RELEASED = ROOT / "tests/released/0.1.0/AffectedRegionM1187.xlsx"
BOX = ["West", "East", "South", "North"]
HOSTILE = '=1+1 <b>&amp; "Ñ"\n[SR9]'
AREAS = {
    "across 180°": ([[170, -10], [-160, -20], [-175, 30]], 780),
    "round the north pole": ([[0, 70], [120, 60], [-120, 75]], 780),
    "reaching the south pole": ([[100, -75], [140, -80], [130, -60]], 1400),
    "a belt": ([BOX, [-180, 180, -30, 20]], 780),
    "with a hole": ("POLYGON ((0 -40, 90 -40, 90 40, 0 40), (20 -20, 70 -20, 70 20, 20 20))", 200),
    "overlapping": ([BOX, [0, 30, 0, 30], [20, 50, 20, 50], [-100, -90, -50, -40]], 300),
    "covering the Earth": ([BOX, [-180, 180, -70, 70]], 1400),
    "a track and a point": (
        "GEOMETRYCOLLECTION (LINESTRING (150 0, 200 40), POINT (180 -50))",
        500,
    ),
    "Fiji": ("FJI", 780),
}
_rng = np.random.default_rng(1187)
LON, LAT = _rng.uniform(-180, 180, 3000), np.degrees(np.arcsin(_rng.uniform(-1, 1, 3000)))


def by_gdal(path):
    _, _, shapes, fields = pyogrio.raw.read(path)
    return shapely.from_wkb(shapes), fields


def by_configparser(path):
    """A .gxt file is an .ini file for each diagram."""
    main, *diagrams = re.split(r"(?m)^(?=\[SAHeader\])", path.read_text("utf-8"))
    found = []
    for text in diagrams:
        file = configparser.ConfigParser(interpolation=None)
        file.read_string(main + text)
        shapes = []
        for number in range(file.getint("SAHeader", "n_rgn")):
            region = file[f"SR{number + 1}"]
            points = [region[f"P{n + 1}"].split(";") for n in range(region.getint("n_point"))]
            kind = shapely.MultiPoint if region["discrete"] == "Y" else shapely.Polygon
            shapes.append(kind(np.array(points, float)))
        found.append(shapely.GeometryCollection(shapes))
    assert file.getint("GeoMain", "n_diag") == len(found)
    return found, [file["GeoMain"]["sat_name"]]


def read_back(path):
    return by_configparser(path) if path.suffix == ".gxt" else by_gdal(path)


def holds(shape):
    parts = [x for x in shapely.get_parts(shapely.get_parts(shape)) if x.area]
    assert all(shapely.is_valid(parts))
    return sum((shapely.contains_xy(part, LON, LAT) for part in parts), 0 * LON)


def area_of(cells):
    return FUNCTIONS["AREA_SIZE"].argument("area").read(cells, {})


@pytest.mark.parametrize(
    "case",
    [pytest.param(x, marks=[pytest.mark.slow] * (n in (2, 3, 5, 8))) for n, x in enumerate(AREAS)],
)
def test_every_format_gives_back_the_area_and_the_region(case, tmp_path):
    cells, altitude_km = AREAS[case]
    layers = layers_of(area_of(cells), altitude_km, None, {"network": HOSTILE})
    in_area = area_of(cells).contains(from_lat_lon(LAT, LON))
    in_region = np.ravel(udfs.IN_AFFECTED(LAT[:, None], LON[:, None], cells, altitude_km))
    size_km2 = udfs.AREA_SIZE(cells)
    for ending, write in WRITERS.items():
        path = tmp_path / f"region{ending}"
        path.write_bytes(write(layers).encode())
        (area, region), fields = read_back(path)
        assert np.array_equal(holds(area), in_area)
        assert np.array_equal(holds(region), in_region)
        assert np.abs(shapely.get_coordinates([area, region])).max(axis=0)[0] <= 180
        assert " ".join(HOSTILE.split()) in np.hstack(fields).tolist()

        choice = Choices(beam="area") if ending == ".gxt" else Choices(feature="sub-satellite area")
        given = read_files([path], choice).filling.given["area_points"]
        assert udfs.AREA_SIZE(given) == pytest.approx(size_km2, rel=1e-4)


def test_geojson_winds_and_cuts_as_rfc_7946_asks():
    cells = "POLYGON ((150 -40, 150 40, 220 40, 220 -40), (155 -20, 170 -20, 170 20, 155 20))"
    text = WRITERS[".geojson"](layers_of(area_of(cells), 100, None, {}))
    geometry = json.loads(text)["features"][0]["geometry"]
    assert geometry["type"] == "MultiPolygon"
    east, west = sorted(geometry["coordinates"], key=len, reverse=True)
    assert [shapely.LinearRing(ring).is_ccw for ring in (*east, *west)] == [True, False, True]
    bounds = [shapely.Polygon(part[0]).bounds for part in (east, west)]
    assert np.array(bounds) == pytest.approx(
        np.array([[150, -40, 180, 40], [-180, -40, -140, 40]]), abs=1e-3
    )


def distances_km(shape, lat_deg, lon_deg):
    points = shapely.get_coordinates(shape)[::50]
    return [Geodesic(6367, 0).Inverse(lat_deg, lon_deg, y, x)["s12"] for x, y in points]


def test_a_released_copy_gives_the_region_of_its_present_inputs(tmp_path):
    changes = {"area_given_by": "points", "area_points": [[55.5, -21.1]], "altitude_km": "1 414 km"}
    book, output = with_inputs(RELEASED, changes, tmp_path), tmp_path / "region.GeoJSON"
    assert export_region(book, output)[1] == "  Sub-satellite area: 1 point"
    (_, region), _ = by_gdal(output)
    width_km = 6367 * np.arccos(6367 / (6367 + 1414))
    assert distances_km(region, -21.1, 55.5) == pytest.approx(width_km + np.zeros(73), abs=0.01)
    with pytest.raises(CommandError, match="already exists"):
        export_region(book, output)


POINT = {"area_given_by": "points", "area_points": [[55.5, -21.1]]}


@pytest.mark.parametrize(
    ("changes", "is_reported"),
    [
        ({"altitude_km": "=PRODUCT(2,390)"}, True),
        ({"area_points": [["=PRODUCT(2,20)", 5]]}, True),
        ({"width_km": "=PRODUCT(2,390)"}, False),  # The rectangle is not in use.
    ],
)
def test_an_unchecked_cell_is_named_if_the_map_depends_on_it(changes, is_reported, tmp_path):
    report = export_region(with_inputs(RELEASED, POINT | changes, tmp_path), tmp_path / "a.kml")
    named = re.search(r"(?m)^  \w+![A-Z]+\d+: Unchecked: .* for PRODUCT\.$", "\n".join(report))
    assert bool(named) == is_reported


def test_an_input_that_cannot_be_calculated_is_named(tmp_path):
    book = with_inputs(RELEASED, POINT | {"altitude_km": "=OLD_MACRO()"}, tmp_path)
    with pytest.raises(CommandError, match=r"![A-Z]+\d+: Not calculated: .* OLD_MACRO"):
        export_region(book, tmp_path / "a.kml")


@pytest.mark.slow
def test_a_contour_served_from_an_elevation(tmp_path):
    lines = ["[C1]", "gain=-3", "p1=0;0", "p2=0.001;0", "p3=0;0.001", "p4=0;0", "[C2]", "gain=-9"]
    lines += ["p1=-5;-5", "p2=9;-5", "p3=0;9", "p4=-5;-5"]
    changes = {"area_points": [[x] for x in lines], "contour_db": -3, "service_elevation_deg": 30}
    book = with_inputs(path_of("AffectedRegionM1187"), changes, tmp_path)
    assert "Service area" in export_region(book, tmp_path / "a.kml")[1]
    angles = np.arccos(6367 / (6367 + 780) * np.cos(np.radians([0, 30]))) - np.radians([0, 30])
    found = distances_km(by_gdal(tmp_path / "a.kml")[0][1], 0, 0)
    assert (min(found), max(found)) == pytest.approx([6367 * angles.sum()] * 2, abs=0.2)


@pytest.mark.parametrize(
    ("name", "changes", "ending", "words"),
    [
        ("AffectedRegionM1187", None, ".shp", "must end in .geojson, .kml, .gxt"),
        ("SelfTest", None, ".kml", "is not a copy of AffectedRegionM1187"),
        pytest.param(
            "AffectedRegionM1187", {"altitude_km": -5}, ".kml", "no region", marks=pytest.mark.slow
        ),
    ],
)
def test_what_cannot_be_exported_leaves_no_file(name, changes, ending, words, tmp_path):
    book = RELEASED.with_stem(name)
    with pytest.raises(CommandError, match=words):
        export_region(
            with_inputs(book, changes, tmp_path) if changes else book, tmp_path / f"a{ending}"
        )
    assert not list(tmp_path.glob("a.*"))
