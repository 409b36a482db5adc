"""The walk-through for the pfd limit gives what its page says, by each of its three ways."""

import re

import pytest

from orbstat_xl import udfs
from orbstat_xl.cli import main
from tests.support import ROOT, column
from tests.templates.forms import results

PAGE = (ROOT / "udf_docs/task-pfd.md").read_text("utf-8")
ORBIT, PHASE, ANTENNA = (
    [line.strip() for line in block.strip().splitlines()]
    for block in re.findall(r"```csv(.*?)```", PAGE, re.DOTALL)
)
PRINTED = pytest.approx(-float(re.search(r"\*\*−([\d.]+)\*\*", PAGE)[1]), abs=0.02)


def test_in_one_cell():
    satellites = udfs.ORBIT_LIST(column(ORBIT), column(PHASE))
    assert udfs.PFD_AGG_ORBITS(satellites, -10, column(ANTENNA)) == PRINTED


@pytest.mark.parametrize(
    ("power", "verdict"), [(-10, "FAIL"), pytest.param(-15, "PASS", marks=pytest.mark.slow)]
)
def test_in_the_form(power, verdict):
    pasted = {"satellites": column(ORBIT), "phases": column(PHASE), "pattern": column(ANTENNA)}
    done = results("PfdAggS1256", pasted | {"power_dbw_4khz": power})
    assert done.value("list_pfd") - power - 10 == PRINTED
    assert (done.value("system_verdict"), done.value("system_status")) == (verdict, "OK")


@pytest.mark.slow
def test_by_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, lines in {"orbit": ORBIT, "phase": PHASE, "antenna": ANTENNA}.items():
        (tmp_path / f"{name}.csv").write_text("\n".join(lines))
    assert [main(line.split()) for line in re.findall(r"^orbstat-xl (.*)", PAGE, re.M)] == [0, 0]
    assert float(re.search(r"pfd in 4 kHz +(\S+)", capsys.readouterr().out)[1]) == PRINTED
