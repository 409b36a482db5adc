"""The ITU-R menu in a real Calc. Its dialogs are answered with the keyboard."""

import json
import shutil
import time

import openpyxl
import pytest

from orbstat_xl.hosts.actions import menu
from orbstat_xl.templates import shipped
from tests.exchange.test_import import FEATURES, box_km2
from tests.hosts.libreoffice.real_calc import Profile
from tests.hosts.libreoffice.screen import PATIENCE_S, private_screen

pytestmark = pytest.mark.xdist_group("calc-menu")
DIALOG = "ITU-R"


class User:
    """A user in front of Calc. `browser_log` lists the pages that the browser was asked for."""

    def __init__(self, screen, calc, browser_log):
        self.screen, self.calc, self.browser_log = screen, calc, browser_log

    def open(self, path=None):
        self.calc.open(path and str(path), False, False)
        self.screen.wait_for(path.name if path else "Untitled")

    def click(self, command):
        [label] = [entry.label for entry in menu.ENTRIES if entry.name == command]
        self.calc.click(menu.TITLE, label)

    def answer(self, title, *keys, text=""):
        """Wait for a dialog, type into it, press Enter, and wait until it is gone."""
        self.screen.wait_for(title)
        window = self.screen.xdotool("getactivewindow")
        if text:
            self.screen.press("ctrl+a")
            self.screen.type(text)
        self.screen.press(*keys, "Return")
        wait_until(lambda: self.screen.xdotool("getactivewindow") != window)

    def read_message(self):
        """Return the text of the message that a command ends with, and close it."""
        self.screen.wait_for(DIALOG)
        self.screen.press("Tab", "ctrl+a", "ctrl+c")
        text = self.calc.clipboard()
        self.screen.press("Escape")
        wait_until(self.calc.command_has_ended)
        return text


def wait_until(is_done):
    deadline = time.monotonic() + PATIENCE_S
    while not is_done():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@pytest.fixture(scope="module")
def user(tmp_path_factory):
    folder = tmp_path_factory.mktemp("menu")
    browser, log = folder / "browser", folder / "browser.log"
    browser.write_text(f'#!/bin/sh\necho "$1" >> "{log}"\n')
    browser.chmod(0o755)
    variables = {"BROWSER": str(browser)}
    profile = Profile(folder).installed()
    with private_screen() as screen, profile.calc(**screen.variables, **variables) as calc:
        calc.hide_tips()
        yield User(screen, calc, log)


def test_a_new_form_opens_unsaved_and_calculates(user):
    user.open()
    user.click("new")
    forms = [name for name in shipped.names() if name != "SelfTest"]
    user.answer(DIALOG, *["Down"] * forms.index("AffectedRegionM1187"))
    wait_until(user.calc.command_has_ended)
    user.screen.wait_for("Untitled")
    assert user.calc.follow() == ""
    assert isinstance(user.calc.get("area_km2")[0][0], float)


def test_import_offers_its_choices_and_export_takes_the_current_inputs(user, tmp_path):
    source = tmp_path / "a & b $(x).json"
    source.write_text(FEATURES)
    user.open()
    user.click("import")
    user.answer("Choose the files", text=source)
    user.answer(DIALOG, "Down", "Down")  # The second feature, after "All of them together".
    user.answer(DIALOG)
    report = user.read_message()
    assert "Read a & b $(x).json as GeoJSON" in report
    assert "still the example's" in report
    assert user.calc.follow() == ""
    assert user.calc.get("area_km2")[0][0] == pytest.approx(box_km2(20, 0, 20), rel=1e-4)

    user.calc.put("altitude_km", 1414)
    user.click("export")
    user.answer("Export the map", text=tmp_path / "map")
    assert "map.geojson" in user.read_message()
    features = json.loads((tmp_path / "map.geojson").read_text("utf-8"))["features"]
    assert features[1]["properties"]["altitude_km"] == 1414


def test_a_copy_to_send_has_values(user, tmp_path):
    user.open()
    user.calc.put("A1", "=SLANT_RANGE(90;780)")
    user.calc.put("B1", "=A1*2")
    user.click("copy")
    user.answer("Save a copy", text=tmp_path / "sent")
    assert "without the add-in" in user.read_message()
    sheet = openpyxl.load_workbook(tmp_path / "sent.xlsx").active
    assert (sheet["A1"].value, sheet["B1"].value) == (pytest.approx(780), "=A1*2")


def test_a_cell_is_explained_and_the_workbook_is_left_as_it_was(user, tmp_path):
    book = openpyxl.Workbook()
    book.active.append([500, 900, "=ORBIT_PERIOD(A1,B1)+SLANT_RANGE(COLUMN()*100,780)"])
    book.save(tmp_path / "faulty.xlsx")
    user.open(tmp_path / "faulty.xlsx")
    user.calc.select("C1")
    user.click("explain")
    explanation = user.read_message()
    assert "perigee_km is 900, above apogee_km (500)" in explanation
    assert "elevation_deg is 300" in explanation
    assert user.calc.get("D1") == [[""]]
    assert not user.calc.is_modified()

    user.click("help")
    wait_until(user.calc.command_has_ended)
    assert "orbit_period" in user.browser_log.read_text().lower()


def test_a_refusal_is_a_message_and_the_functions_go_on(user, tmp_path):
    user.open(shutil.copy(shipped.FOLDER / "SelfTest.xlsx", tmp_path / "other.xlsx"))
    user.click("export")
    user.answer(DIALOG)
    wait_until(user.calc.command_has_ended)
    assert user.calc.value("=SLANT_RANGE(90;780)") == pytest.approx(780)


def test_the_self_test_opens_and_offers_the_report(user, tmp_path):
    user.open()
    user.click("self_test")
    user.answer(DIALOG, "Left")
    user.answer("Save the report", text=tmp_path / "report")
    assert "report.txt" in user.read_message()
    assert "libreoffice" in (tmp_path / "report.txt").read_text("utf-8")
    user.calc.follow()
    assert user.calc.get("verdict") == [["PASS"]]
    assert [cell for cell in user.calc.results() if "Err:" in str(cell[-1])] == []
