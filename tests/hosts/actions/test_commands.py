"""The commands of the ribbon and the menu, with a scripted host in place of Excel or Calc."""

import json
import shutil
import webbrowser
from pathlib import Path

import openpyxl
import pytest

from orbstat_xl.hosts.actions import commands, explaining, menu, session
from orbstat_xl.hosts.actions.dialogue import SelectedCell
from orbstat_xl.recalc import evaluate
from orbstat_xl.templates import shipped
from tests.exchange.test_import import FEATURES, GXT, box_km2
from tests.recalc.books import make
from tests.recalc.test_unchecked import CELLS as UNCHECKED_CELLS
from tests.templates.forms import with_inputs


class Host:
    """Answers each request from a script. An option is chosen by a piece of its label."""

    def __init__(self, folder, *answers, book=None, formula=""):
        self.folder, self.answers, self.book, self.formula = folder, list(answers), book, formula
        self.shown, self.opened, self.progress = [], [], []

    def run(self, command):
        request = session.start(command)
        while request != ["done"]:
            assert all(type(text) is str for text in request)
            request = session.reply(getattr(self, f"on_{request[0]}")(*request[1:]) or [])
        assert self.answers == []
        return self

    def on_choose(self, question, *options):
        wanted = self.answers.pop(0)
        if wanted is None or wanted.isdecimal():
            return wanted and [wanted]
        return [next(str(n) for n, option in enumerate(options, 1) if wanted in option)]

    def on_pick_files(self, *details):
        answer = self.answers.pop(0)
        return answer and [str(answer)]

    on_save_as = on_confirm = on_pick_files

    def on_message(self, text):
        self.shown.append(text)

    def on_error(self, text):
        self.shown.append(f"ERROR {text}")

    def on_progress(self, line):
        self.progress.append(line)

    def on_open_copy(self, path):
        self.opened.append(Path(shutil.copy(path, self.folder)))

    def on_browse(self, path):
        """Leave it to Python, as Calc does."""

    def on_snapshot(self, stem):
        return self.book and [
            shutil.copy(self.book, f"{stem}.xlsx"),
            self.book.name,
            str(self.book.parent),
        ]

    def on_selection(self):
        return [self.formula, ",", "7", "3"]

    def on_diagnose(self, diagnostic, function, *arguments):
        formula = ",".join([f'={diagnostic}("{function}"', *arguments]) + ")"
        return [str(value) for row in evaluate(formula)[0] for value in row]


def value(path, name):
    book = openpyxl.load_workbook(path, data_only=True)
    [(sheet, cell)] = book.defined_names[name].destinations
    return book[sheet][cell].value


def saved(folder, name, text):
    (folder / name).write_text(text, "utf-8")
    return folder / name


def test_every_entry_of_the_menu_has_its_command():
    assert [entry.name for entry in menu.ENTRIES] == list(commands.COMMANDS)


def test_new_form_asks_again_after_a_wrong_number_and_opens_the_choice(tmp_path):
    host = Host(tmp_path, "99", "aggregate pfd").run("new")
    assert [path.name for path in host.opened] == ["PfdAggS1256.xlsx"]
    assert host.shown == ["ERROR Type a number from 1 to 7."]


@pytest.mark.parametrize("command", ["new", "import"])
def test_cancelling_ends_a_command_in_silence(command, tmp_path):
    host = Host(tmp_path, None).run(command)
    assert host.shown == host.opened == []


def test_import_offers_the_features_and_the_forms(tmp_path):
    file = saved(tmp_path, "a & b $(李).json", FEATURES)
    host = Host(tmp_path, file, "B", "AffectedRegion").run("import")
    assert value(host.opened[0], "area_km2") == pytest.approx(box_km2(20, 0, 20), rel=1e-4)
    [report] = host.shown
    assert "Read a & b $(李).json as GeoJSON" in report
    assert "still the example's" in report
    assert " --" not in report
    assert host.progress


@pytest.mark.slow
def test_import_offers_the_beams_and_the_levels(tmp_path):
    host = Host(tmp_path, saved(tmp_path, "b.gxt", GXT), "A (", "-4 dB", "Annex5").run("import")
    assert [value(host.opened[0], x) for x in ("contour_db", "gso_lon_deg")] == [-4, -12.5]


def test_a_refusal_is_a_message_and_so_is_a_fault(tmp_path, monkeypatch):
    host = Host(tmp_path, saved(tmp_path, "a.csv", "Lon,Lat\n1,x\n2,3")).run("import")
    assert host.shown[0].startswith("ERROR The latitude in line 2 of a.csv")
    monkeypatch.setitem(commands.COMMANDS, "new", lambda dialogue: 1 / 0)
    assert "ZeroDivisionError" in Host(tmp_path).run("new").shown[0]


def test_export_takes_the_current_inputs_and_replaces_a_file_only_if_asked(tmp_path):
    form = with_inputs(shipped.FOLDER / "AffectedRegionM1187.xlsx", {"altitude_km": 1414}, tmp_path)
    kept = saved(tmp_path, "kept.geojson", "mine")
    Host(tmp_path, kept, None, tmp_path / "map", book=form).run("export")
    assert kept.read_text() == "mine"
    features = json.loads((tmp_path / "map.geojson").read_text("utf-8"))["features"]
    assert features[1]["properties"]["altitude_km"] == 1414


def test_export_refuses_another_form_before_it_asks_anything(tmp_path):
    host = Host(tmp_path, book=shipped.FOLDER / "SelfTest.xlsx").run("export")
    assert "SelfTest.xlsx is not a copy of AffectedRegionM1187" in host.shown[0]
    assert "No workbook is open" in Host(tmp_path).run("export").shown[0]


def test_a_copy_to_send_has_values_and_never_replaces_the_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["=SLANT_RANGE(90,780)", "=A1*2"])
    book.save(tmp_path / "mine.xlsx")
    Host(tmp_path, tmp_path / "copy.xlsx", book=tmp_path / "mine.xlsx").run("copy")
    [row] = openpyxl.load_workbook(tmp_path / "copy.xlsx").active.values
    assert row == (pytest.approx(780), "=A1*2")
    host = Host(tmp_path, tmp_path / "mine.xlsx", "yes", book=tmp_path / "mine.xlsx").run("copy")
    assert "would replace the open workbook" in host.shown[0]


def test_a_copy_to_send_names_the_unchecked_cells(tmp_path):
    book = make(tmp_path / "mine.xlsx", UNCHECKED_CELLS)
    [message] = Host(tmp_path, tmp_path / "copy.xlsx", book=book).run("copy").shown
    assert "S!A1: Unchecked: the built-in engine is not verified for PRODUCT." in message
    assert "S!A2: Unchecked: it depends on an unchecked cell." in message
    assert "Excel will not correct" in message
    assert "S!A3" not in message


@pytest.mark.parametrize(
    ("formula", "fragments"),
    [
        ("=1+SLANT_RANGE(90,-5)", ["SLANT_RANGE:\naltitude_km is -5, but"]),
        (
            '=IF(1,ORBIT_PERIOD("1 414 km"),SLANT_RANGE(MAX(1,2),50))&"PFD_AGG(1)"',
            ["no warning.\nNote: apogee_km is", "\n\nSLANT_RANGE:\nWarning: altitude_km is 50"],
        ),
        ("=ORBIT_PERIOD({780;-1;900;-1})", ["Result 2, 4: apogee_km is -1"]),
        ("=SUM(1,2)", ["calls no ITU-R function"]),
        ("ORBIT_PERIOD(780) is just text", ["calls no ITU-R function"]),
    ],
)
def test_explain_this_cell(formula, fragments, tmp_path):
    [text] = Host(tmp_path, formula=formula).run("explain").shown
    assert [fragment for fragment in fragments if fragment not in text] == []
    assert "PFD_AGG" not in text


def test_a_call_is_split_into_its_arguments_in_the_spelling_of_its_host():
    formula = '=org.orbstat.Functions.PFD_AGG(A1;")";;{1;2|3;4};MAX(ROW();COLUMN()); ROW(A1))'
    [call] = explaining.calls_in(SelectedCell(formula, ";", "7", "3"))
    assert call == ("PFD_AGG", ("A1", '")"', "", "{1;2|3;4}", "MAX(7;3)", "ROW(A1)"))


@pytest.mark.parametrize(
    ("formula", "page"), [("=ORB_JOIN(PFD_MASK(A1:A9))", "function-pfd_mask"), ("", "index")]
)
def test_help_opens_at_the_function_of_the_cell(formula, page, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(webbrowser, "open", lambda url: opened.append(url) or True)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    assert Host(tmp_path, formula=formula).run("help").shown == []
    assert opened[0].endswith(f"/{page}.html")


def test_self_test_opens_and_offers_the_report(tmp_path):
    host = Host(tmp_path, "yes", tmp_path / "report").run("self_test")
    assert [path.name for path in host.opened] == ["SelfTest.xlsx"]
    assert "Python" in (tmp_path / "report.txt").read_text("utf-8-sig")


def test_a_new_command_abandons_one_that_was_left_waiting(tmp_path):
    assert session.start("new")[0] == "choose"
    assert Host(tmp_path, "Screening").run("new").opened
    assert session.reply([]) == ["done"]
