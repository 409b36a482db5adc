"""Files as people save them. All the orbits, beams and networks here are made up."""

import json
import zipfile

import numpy as np
import openpyxl
import pytest
from sgp4 import exporter
from sgp4.api import WGS72, Satrec

from orbstat_xl import udfs
from orbstat_xl.errors import CommandError
from orbstat_xl.exchange.importing import Choices, import_files, read_files

KEYS = "EPOCH MEAN_MOTION ECCENTRICITY INCLINATION RA_OF_ASC_NODE ARG_OF_PERICENTER MEAN_ANOMALY"


def satellite(number):
    found = Satrec()
    angles = np.radians([270, 63.4, 40 * number, 120 * number])
    argument, inclination, anomaly, node = angles
    motion = 12.5 * 2 * np.pi / 1440
    found.sgp4init(
        WGS72, "i", 90_000 + number, 27_800.25 + number / 4, 0, 0, 0, 0.0125, argument,
        inclination, anomaly, motion, node,
    )  # fmt: skip
    found.intldesg, found.classification = "26001A", "U"
    return found


SATELLITES = [satellite(number) for number in range(3)]
TLE = [line for x in SATELLITES for line in (f"=DÉMO {x.satnum}", *exporter.export_tle(x))]
RECORDS = [
    {"OBJECT_NAME": "=DÉMO", "NORAD_CAT_ID": x.satnum}
    | {key: exporter.export_omm(x, "")[key] for key in KEYS.split()}
    for x in SATELLITES
]


def csv(records, separator=","):
    rows = [records[0], *(each.values() for each in records)]
    return "\n".join(separator.join(map(str, row)) for row in rows)


def xml(records):
    elements = ["".join(f"<{key}>{x}</{key}>" for key, x in each.items()) for each in records]
    body = "".join(f"<segment><meanElements>{x}</meanElements></segment>\n" for x in elements)
    return f'<?xml version="1.0"?>\n<ndm xmlns="urn:ccsds:schema:ndmxml">\n{body}</ndm>'


def kvn(records):
    lines = [[f"{key} = {x}" + " [deg]" * ("_OF_" in key) for key, x in y.items()] for y in records]
    return "".join("CCSDS_OMM_VERS = 2.0\nCOMMENT made up\n" + "\n".join(x) + "\n" for x in lines)


def square(name, west, side=10):
    ring = [[west, 0], [west + side, 0], [west + side, side], [west, side], [west, 0]]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": {"NAME": name}, "geometry": geometry}


def kml(*rings):
    listed = [f"<LinearRing><coordinates>{x}</coordinates></LinearRing>" for x in rings]
    sides = zip(("outerBoundaryIs", "innerBoundaryIs"), listed, strict=False)
    body = "".join(f"<{side}>{ring}</{side}>" for side, ring in sides)
    return f"<kml><Placemark><name>A</name><Polygon>{body}</Polygon></Placemark></kml>"


def beam(name, *levels):
    contours = "".join(
        f"[C{n}]\ngain={x}\nn_point=4\np1={x};{x}\np2={-x};{x}\np3=0;{-x}\np4={x};{x}\n"
        for n, x in enumerate(levels, 1)
    )
    return f"[COHeader]\nbeam_id={name}\n[B1]\ngain=0\np=0;0\n{contours}"


def box_km2(width_deg, south_deg, north_deg):
    return 6367**2 * np.radians(width_deg) * np.ptp(np.sin(np.radians([south_deg, north_deg])))


GXT = "[FormatInfo]\n[GeoMain]\nlong_nom=-12.5\n" + beam("A", -2, -4) + beam("B", -6)
FEATURES = json.dumps(
    {"type": "FeatureCollection", "features": [square("A", 0), square("B", 40, 20)]}
)
ORBIT = """ntc_id,orb_id,nbr_sat_pl,right_asc,inclin_ang,apog_km,perig_km,perig_arg
7,1,2,30,52,900,900,0"""
PHASE = "ntc_id;orb_id;orb_sat_id;phase_ang\n7;1;1;10,5\n7;1;2;100"


@pytest.fixture
def saved(tmp_path):
    def save(*contents):
        paths = [tmp_path / f"file{n}.txt" for n in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return paths

    return save


@pytest.fixture
def read(saved):
    return lambda *contents, **choices: read_files(saved(*contents), Choices(**choices))


def padded(rows):
    return [[*row, *[None] * (max(map(len, rows)) - len(row))] for row in rows]


LISTS = {
    "TLE in UTF-16": ["\r\n".join(TLE).encode("utf-16")],
    "UTF-16 with no mark": ["\n".join(TLE).encode("utf-16-be")],
    "CSV with a mark": [csv(RECORDS).encode("utf-8-sig")],
    "French CSV": [("sep=;\nÉléments\n\n" + csv(RECORDS, ";").replace(".", ",")).encode("cp1252")],
    "tabs": [csv(RECORDS, "\t").replace("\n", "\r")],
    "JSON": [json.dumps(RECORDS, indent=1)],
    "JSON of strings": [json.dumps([{k: str(x) for k, x in each.items()} for each in RECORDS])],
    "XML": [xml(RECORDS)],
    "KVN": [kvn(RECORDS)],
    "KVN by day of the year": [kvn(RECORDS).replace("-02-10T", "-041T")],
    "two files that overlap": ["\n".join(TLE[:6]), csv(RECORDS[1:])],
}


@pytest.mark.parametrize("form", LISTS)
def test_every_form_of_a_list_gives_the_orbits_of_its_tles(form, read):
    assert "-02-10T" in RECORDS[0]["EPOCH"]
    filling = read(*LISTS[form]).filling
    found = np.array(udfs.ORBIT_LIST(padded(filling.given["satellites"])))
    assert found == pytest.approx(np.array(udfs.ORBIT_LIST([[x] for x in TLE])), abs=1e-3)
    assert "3 satellites in 1 shell" in " ".join(filling.said)


def test_the_two_tables_of_a_filing_in_either_order(read):
    given = read(PHASE, ORBIT).filling.given
    rows = udfs.ORBIT_LIST(given["satellites"], given["phases"])
    assert rows == [[900, 900, 52, 30, 0, 10.5], [900, 900, 52, 30, 0, 100]]


@pytest.mark.parametrize(
    ("content", "choices", "size_km2"),
    [
        (FEATURES, {}, box_km2(10, 0, 10) + box_km2(20, 0, 20)),
        (FEATURES, {"feature": "b"}, box_km2(20, 0, 20)),
        (
            "\n".join(json.dumps(square("x, y" * 50, x / 2)) for x in range(41)),
            {},
            box_km2(30, 0, 10),
        ),
        (kml("170,0,5 -170,0,5\n-170, 10,5 170,10,5"), {}, box_km2(20, 0, 10)),
        (kml("170,0 180,0 -180,0 -170,0 -170,9 -180,9 180,9 170,9"), {}, box_km2(20, 0, 9)),
        (kml("0,0 9,0 9,9 0,9", "1,1 2,1 2,2 1,2"), {}, box_km2(9, 0, 9) - box_km2(1, 1, 2)),
        (kml("0,60 120,60 -120,60"), {}, box_km2(360, 60, 90)),
        ("Ouest;Est;Sud;Nord\n-10;20,5;0;10", {}, box_km2(30.5, 0, 10)),
        ("POLYGON ((0 0, 5 0,\n5 5, 0 5))", {}, box_km2(5, 0, 5)),
    ],
    ids=range(9),
)
def test_areas(content, choices, size_km2, read):
    plan = read(content, **choices)
    assert plan.templates == ["AffectedRegionM1187", "MinSepAnnex5"]
    assert udfs.AREA_SIZE(plan.filling.given["area_points"]) == pytest.approx(size_km2, rel=1e-4)


def test_a_kmz(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", kml("0,0 9,0 9,9 0,9"))
    given = read_files([tmp_path / "a.kmz"], Choices()).filling.given
    assert udfs.AREA_SIZE(given["area_points"]) == pytest.approx(box_km2(9, 0, 9), rel=1e-4)


def test_a_gxt_file_is_a_footprint_unless_it_is_asked_for_as_an_area(read):
    plan = read(GXT, beam="a", level_db="−4,0")
    assert plan.templates == ["MinSepAnnex5", "AffectedRegionM1187"]
    assert plan.filling.given.items() >= {"gso_lon_deg": -12.5, "contour_db": -4}.items()
    assert "the other levels (-2) were left out" in " ".join(plan.filling.said)
    given = read(GXT, beam="B", template="affectedregionm1187").filling.given
    assert (given["contour_db"], given["width_km"]) == (-6, None)


@pytest.mark.parametrize(
    ("header", "name", "encoding"),
    [
        ("No;Administration;Réseau;Longitude (°W);Fréquence (MHz);Remarque", "ÉTOILE", "cp1252"),
        ("№;Администрация;Сеть;Долгота (з.д.);Частота (МГц);Примечание", "ЗВЕЗДА", "cp1251"),
        ("序号;主管部门;网络名称;西经;频率 (MHz);备注", "示例卫星", "gbk"),
    ],
)
def test_networks_in_any_order_unit_and_code_page(header, name, encoding, read):
    rows = [f'1;AAA ;{name};76,5;11700;"x', 'y"', "2;BBB;=007;10;n/a;", "3;C;TOTAL;0;;longitude"]
    plan = read("\n".join([header, *rows, "4;D;DISH;1;;noise", "Total;;;87,5"]).encode(encoding))
    [networks] = plan.layout.args
    assert [each[:4] for each in networks] == [
        (name, "AAA", -76.5, pytest.approx(11.7)),
        ("=007", "BBB", -10, None),
        ("TOTAL", "C", 0, None),
        ("DISH", "D", -1, None),
    ]
    assert "--encoding" in plan.filling.said[1]


SQUARE_WKT = '"POLYGON ((0 0,9 0,9 9,0 9,0 0))"'
SQUARE_KML = kml("0,0 9,0 9,9 0,9")
EMPTY_PIN = "<Placemark><name>B</name><Point><coordinates/></Point></Placemark></kml>"


@pytest.mark.parametrize(
    ("content", "choices"),
    [
        (f"WKT,name,size\n{SQUARE_WKT},A,81", {}),
        (f"fid;wkt_geom;name\n1;POINT (50 50);B\n2;{SQUARE_WKT};A", {"feature": "a"}),
        (SQUARE_KML.replace("</kml>", EMPTY_PIN), {"feature": "A"}),
        (
            json.dumps(square("A", 0, 9) | {"properties": {"shapeName": "West"}}),
            {"feature": "west"},
        ),
        ("xmin,xmax,ymin,ymax\n0,9,0,9", {}),
    ],
    ids=range(5),
)
def test_what_gis_programs_save_gives_no_warning(content, choices, read):
    filling = read(content, **choices).filling
    assert udfs.AREA_SIZE(filling.given["area_points"]) == pytest.approx(box_km2(9, 0, 9), rel=1e-4)
    assert "Warning" not in " ".join(filling.said)


def test_a_kmz_is_read_by_its_main_file_and_other_shapes_are_a_warning(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.writestr("files/other.kml", kml("20,0 29,0 29,1"))
        archive.writestr("doc.kml", SQUARE_KML)
    given = read_files([tmp_path / "a.kmz"], Choices()).filling.given
    assert udfs.AREA_SIZE(given["area_points"]) == pytest.approx(box_km2(9, 0, 9), rel=1e-4)
    assert "files/other.kml" in given["import_warnings"]


@pytest.mark.parametrize(
    ("contents", "template"),
    [
        (["Hong Kong, China\nREU"], "AffectedRegionM1187"),
        (["ONE,F,13\nTWO,E,-4"], "ScreeningS1713"),
        (["Name, Adm, Longitude\nONE, F, 13.5"], "ScreeningS1713"),
        (["Network,Orbital position\nONE,13 E"], "ScreeningS1713"),
        (["900,900,53,0,0,0\n900,900,53,0,0,90"], "PfdAggS1256"),
        (["Peak gain: 30 dBi\nAngle,Relative gain\n0,0\n180,-30"], "PfdAggS1256"),
        ([ORBIT, "0,30\n90,10\n180,0"], "PfdAggS1256"),
    ],
    ids=range(7),
)
def test_a_file_needs_no_header_if_only_one_reader_takes_it(contents, template, read):
    assert read(*contents).templates[0] == template


def test_names_in_a_long_list_are_no_header_down_the_side(read):
    names = ["EAST", "NORTH", "LAT-1", *(f"N{number}" for number in range(70))]
    plan = read("Network,Longitude\n" + "".join(f"{name},10\n" for name in names))
    assert [network.name for network in plan.layout.args[0]] == names


LAUGHS = '<!DOCTYPE kml [<!ENTITY a "0,0 9,0 9,9">]>' + kml("&a;")
REFUSED = {
    "Line 7 of file0.txt fails its TLE checksum": (
        ["\n".join(["", *TLE[:5], TLE[5].replace("63.4", "63.5")])],
        {},
    ),
    "file0.txt, line 4 has more numbers": (
        ["Title\n" + csv(RECORDS).replace("90001", "90001,x,y", 1)],
        {},
    ),
    "record 2 of file0.txt": ([json.dumps([RECORDS[0], RECORDS[1] | {"INCLINATION": 200}])], {}),
    "record 1 of file0.txt": ([kvn(RECORDS).replace("[deg]", "[rad]")], {}),
    "Line 2 of file0.txt, .* is not KEY = value": ([kvn(RECORDS).replace("COMMENT", "")], {}),
    "Line 3 of file0.txt is not valid JSON": (['[\n{"a": 1},\n{"a" 2}]'], {}),
    "Line 3 of file0.txt is not valid XML": ([xml(RECORDS).replace("</EPOCH>", "</E>")], {}),
    "longitude in line 3 of file0.txt": (["Name,Longitude\nA,10\nB,ten\nC,4"], {}),
    'placemark 1 .* "9;0" is no point': ([kml("0,0 9;0 9,9")], {}),
    "line 2 has a quotation mark": (['Name,Longitude\n"A,1\nB,2\nC,3'], {}),
    "may be an area or an antenna pattern": (["0,30\n90,10\n100,40"], {}),
    "more than 10000 rows": (["Name,Longitude\n" + "A,1\n" * 500_000], {}),
    "no numbers under its header": (["Longitude,Latitude"], {}),
    "has no latitude": (["Longitude,Latitude\n1,\n2,"], {}),
    "never expanded": ([LAUGHS], {}),
    "is empty": ([" \n"], {}),
    "is not a text file": ([b"PK\x03\x04\x14\x00\x00\x00" + bytes(range(256))], {}),
    "add a header": (["Dear colleague"], {}),
    "give the table orbit too": ([PHASE], {}),
    "cannot be joined": ([ORBIT, csv(RECORDS)], {}),
    "No template takes these together": ([ORBIT, FEATURES], {}),
    "choose PfdAggS1256": ([ORBIT], {"template": "MinSepAnnex5"}),
    "--level is only for": ([ORBIT], {"level_db": "-3"}),
    '--beam is blank.*"A", "B"': ([GXT], {}),
    "contours at -2, -4 dB": ([GXT], {"beam": "A"}),
    'no feature "C"': ([FEATURES], {"feature": "C"}),
    "no encoding latin99": ([ORBIT], {"encoding": "latin99"}),
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_refusal_names_the_place_and_the_fix(words, read):
    contents, choices = REFUSED[words]
    with pytest.raises(CommandError, match=words):
        read(*contents, **choices)


def named(path):
    book = openpyxl.load_workbook(path, data_only=True)
    return book, lambda name: book[(x := next(book.defined_names[name].destinations))[0]][x[1]]


def test_a_list_and_a_pattern_give_their_own_verdict(saved, tmp_path):
    files, output = saved("\n".join(TLE), "Angle,Gain\n0,30\n180,30"), tmp_path / "a.xlsx"
    said = import_files(files, output)
    book, cell = named(output)
    ours = udfs.PFD_AGG_ORBITS([[x] for x in TLE], -18, 30)
    assert (cell("system_pfd").value, cell("system_verdict").value) == (pytest.approx(ours), "FAIL")
    assert not cell("verdict").value
    assert (book["Satellites"]["A4"].value, book["Satellites"]["A4"].data_type) == (TLE[0], "s")
    assert "  Peak power in 4 kHz: -18 dBW/4 kHz" in said
    assert "  The sheet Pattern" not in said
    with pytest.raises(CommandError, match="already exists"):
        import_files(files, output)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "choices", "name", "value"),
    [
        (GXT, Choices(beam="B"), "gso_lon", -12.5),
        (FEATURES, Choices(feature="B"), "area_km2", box_km2(20, 0, 20)),
        ("Name,Adm,Longitude\n" + "=A,B,10\n" * 510, None, "listed", 510),
        ("Name,Longitude,D/λ\nA,30,100", None, "not_affected", 0),
    ],
    ids=["GXT", "GeoJSON", "networks", "an unused column"],
)
def test_the_other_templates_calculate(content, choices, name, value, saved, tmp_path):
    said = import_files(saved(content), tmp_path / "a.xlsx", choices=choices)
    assert named(tmp_path / "a.xlsx")[1](name).value == pytest.approx(value, rel=1e-4)
    assert "no result" not in said[-1]
