"""The ribbon's XML against Office's schema, and its VBA in an interpreter. Excel is faked."""

import json
import webbrowser
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import openxml_audit
import pytest

from orbstat_xl.hosts.actions import menu
from orbstat_xl.hosts.excel import ribbon, xlam
from orbstat_xl.sheet.registry import FUNCTIONS
from orbstat_xl.templates import shipped
from tests.hosts.excel.ribbon_user import NO, YES, RibbonUser
from tests.hosts.excel.vba_runner import Excel, FakeSystem

pytestmark = pytest.mark.xdist_group("vba")
SCHEMA = "data/openxml/schemas/schemas_microsoft_com_office_2009_07_customui.json"


@pytest.fixture
def user(add_in, tmp_path):
    (tmp_path / "opened").mkdir()
    return RibbonUser(add_in, FakeSystem(), tmp_path / "opened")


def schema_faults(xml):
    """Hold the XML to the elements and attributes that the Open XML SDK's schema data lists."""
    schema = json.loads((Path(openxml_audit.__file__).parent / SCHEMA).read_text("utf-8"))
    types = {entry["Name"]: entry for entry in schema["Types"]}
    prefix = f"{{{schema['TargetNamespace']}}}"

    def faults(element, allowed):
        tag = element.tag.removeprefix(prefix)
        matching = [types[name] for name in allowed if name.endswith(f"/mso14:{tag}")]
        if not matching:
            yield f"element {tag}"
            return
        attributes = {x["QName"].lstrip(":") for x in matching[0].get("Attributes", [])}
        yield from (f"attribute {name}" for name in element.attrib if name not in attributes)
        for child in element:
            yield from faults(child, [x["Name"] for x in matching[0].get("Children", [])])

    return list(faults(ElementTree.fromstring(xml), types))


def test_the_xml_follows_the_schema_and_the_check_can_fail(add_in):
    with zipfile.ZipFile(add_in) as parts:
        xml = parts.read(ribbon.PART_NAME).decode()
        assert f'Target="{ribbon.PART_NAME}"'.encode() in parts.read("_rels/.rels")
        assert b'Extension="xml"' in parts.read("[Content_Types].xml")
    assert schema_faults(xml) == []
    assert "attribute onClick" in schema_faults(xml.replace("onAction", "onClick"))
    assert "element panel" in schema_faults(xml.replace("tabs>", "panel>"))
    elements = list(ElementTree.fromstring(xml).iter())
    ids = [element.get("id") for element in elements if element.get("id")]
    assert len(set(ids)) == len(ids)
    assert all(map(str.isidentifier, ids))
    assert [x.get("tag") for x in elements if x.get("tag")] == [x.name for x in menu.ENTRIES]


def test_an_add_in_with_another_ribbon_is_not_current(add_in, monkeypatch):
    monkeypatch.setattr(menu, "TITLE", "Other")
    assert not xlam.is_current(add_in)


def test_new_form_and_cancelling(user):
    assert [path.stem for path in user.click("new", "1").opened] == [shipped.names()[0]]
    assert len(user.prompts[0]) < 1000
    assert user.click("new", "").opened == user.shown == []
    assert user.click("import", None).shown == []


def test_import_pages_through_many_choices(user, tmp_path):
    def square(west):
        ring = [[west, 0], [west + 1, 0], [west + 1, 1], [west, 1], [west, 0]]
        properties = {"name": f"The square that starts at {west} degrees east"}
        geometry = {"type": "Polygon", "coordinates": [ring]}
        return {"type": "Feature", "properties": properties, "geometry": geometry}

    source = tmp_path / 'a & "b" 李.geojson'
    features = [square(2 * index) for index in range(25)]
    source.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    user.click("import", [source], "+", "26", "1")
    assert "at 48 degrees" not in user.prompts[0]
    assert "26   The square that starts at 48 degrees" in user.prompts[1]
    assert [path.name for path in user.opened] == ["AffectedRegionM1187.xlsx"]
    assert source.name in user.shown[0]
    assert any(isinstance(line, str) for line in user.status)


def test_export_asks_before_it_replaces_a_file(user, tmp_path):
    (tmp_path / "kept.kml").write_text("mine")
    user.open_file(shipped.FOLDER / "AffectedRegionM1187.xlsx")
    user.click("export", tmp_path / "kept.kml", NO, tmp_path / "map.kml")
    assert (tmp_path / "kept.kml").read_text() == "mine"
    assert "<kml" in (tmp_path / "map.kml").read_text("utf-8")
    assert user.file_filter.split(",")[1::2] == ["*.geojson", "*.kml", "*.gxt"]


def test_a_copy_to_send_has_values_and_another_format_is_refused(user, tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "=SLANT_RANGE(90,780)"
    book.save(tmp_path / "mine.xlsx")
    assert "No workbook is open" in user.click("copy").shown[0]
    user.open_file(tmp_path / "mine.xlsx", file_format=56)
    assert "as an Excel Workbook (.xlsx) first" in user.click("copy").shown[0]
    user.open_file(tmp_path / "mine.xlsx")
    user.click("copy", tmp_path / "sent.xlsx")
    assert openpyxl.load_workbook(tmp_path / "sent.xlsx").active["A1"].value == pytest.approx(780)


def test_a_long_formula_is_explained_and_help_opens_at_its_function(user, tmp_path, monkeypatch):
    formula = f'=ORBIT_PERIOD(A1:A2,)&"{"x" * 300}"&SLANT_RANGE(COLUMN()*100,A2)'
    user.select_formula(formula, 'Range("A1").Value = -5', 'Range("A2") = 780')
    [text] = user.click("explain").shown
    assert "Result 1: apogee_km is -5" in text
    assert "elevation_deg is 300" in text

    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda url: opened.append(url) or True)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    system = user.excel.machine.system
    assert user.click("help").shown == []
    assert (system.launched[0].endswith("function-orbit_period.html"), opened) == (True, [])

    system.has_browser = False  # Python then tries for itself.
    assert user.click("help").shown == []
    assert opened[0].endswith("/function-orbit_period.html")


def test_the_self_test_opens_and_offers_the_report(user, tmp_path):
    assert [path.name for path in user.click("self_test", NO).opened] == ["SelfTest.xlsx"]
    user.click("self_test", YES, tmp_path / "report.txt")
    assert "Python" in (tmp_path / "report.txt").read_text("utf-8")


def test_a_fault_in_the_ribbon_is_a_message_and_the_functions_go_on(user):
    user.excel.machine.system.failing = ("menu_step",)
    assert "This command has failed" in user.click("new").shown[0]
    assert user.excel.value("SLANT_RANGE(90, 780)") == pytest.approx(780)


def test_the_wizard_links_each_function_to_its_page_of_the_manual(add_in):
    system = FakeSystem()
    settings = next(name for name in system.files if name.endswith(".conf"))
    system.files[settings] += '"MANUAL","file:///C:/m"\r\n'
    assert Excel(add_in, system).value('ManualAddress("a")') == "file:///C:/m/a.html"
    for name in FUNCTIONS:
        link = f'HelpFile:=ManualAddress("function-{name.lower()}")'
        assert link in xlam.vba_modules()["orbstat_registry"]


@pytest.mark.parametrize("call", ["SAT_GAIN(5, {})", 'ORB_CHECK("SAT_GAIN", 5, {})'])
def test_only_the_filled_part_of_a_table_crosses_to_python(add_in, call):
    system, sent = FakeSystem(), []
    direct_call = system.call
    excel = Excel(add_in, system)
    cells = {"A1": 0, "B1": 30, "A2": 10, "B2": 20, "A4": 180, "B4": 0}
    cells["AE600"] = 1  # The interpreter would itself cut a range to the used part of the sheet.
    statements = [f'Range("{cell}").Value = {value}' for cell, value in cells.items()]
    system.call = lambda *request: sent.append(request[2]) or direct_call(*request)
    result = excel.value(*statements, call.format('Range("A1:AD500")'))
    assert result in (25, "OK")
    [table] = [value for value in sent[-1] if isinstance(value, tuple)]
    assert table == ((0, 30), (10, 20), (None, None), (180, 0), (None, None))
