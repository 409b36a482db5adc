"""The choice of apogees on ScreeningS1713 and MinSepAnnex5."""

import numpy as np
import pytest

from orbstat_xl.templates import build, min_sep_annex5, screening_s1713
from orbstat_xl.templates.screening_s1713 import NetworkRow
from tests.oracles import heo as oracle
from tests.templates.forms import agreement

slow = pytest.mark.slow
NAMES = "apogee_km", "perigee_km", "inclination_deg", "apogee_lon_deg", "active_hours"
THREE_APOGEES = 27288.3, 517.4, 63.435, -83, 5.1
DRIFTING = 31000, 1000, 63.4, 20, 5
MANY_APOGEES = 8000, 1000, 63.4, 0, 0.5


def calculated(book, system, **changes):
    """Return the results, the first sheet's text, and the dots that the map gives the arcs."""
    first = book.workbook.worksheets[0]
    charts = (chart for sheet in book.workbook for chart in sheet._charts)
    series = next(x for chart in charts for x in chart.series if x.tx.v == "Arcs examined")
    book.define("dot_lons", series.xVal.numRef.f)
    book.define("dot_lats", series.yVal.numRef.f)
    done = build.calculated(book.fill(dict(zip(NAMES, system, strict=True)) | changes))
    assert done.problems == []
    dots = zip(done.rows("dot_lats"), done.rows("dot_lons"), strict=True)
    text = " ".join(map(str, done.results[first.title].values()))
    return done, text, np.array([lat + lon for lat, lon in dots if isinstance(lat[0], float)])


def assert_drawn(dots, system, apogees_deg):
    """Every dot lies on one of these arcs, and every arc has dots at both its ends."""
    hours = np.linspace(-0.5, 0.5, 41) * system[4]
    arcs = np.array([oracle.satellite(*system[:3], lon, hours) for lon in apogees_deg])
    arcs /= np.linalg.norm(arcs, axis=-1, keepdims=True)
    gaps = np.linalg.norm(arcs[:, :, None] - oracle.xyz(*dots.T, 1), axis=-1)
    assert gaps.min(axis=(0, 1)).max() < 1e-5
    assert gaps[:, [0, -1]].min(axis=-1).max() < 0.02


def screening(system, networks=(("N", "X", 97),), **changes):
    book = screening_s1713.build([NetworkRow(*each) for each in networks])
    return calculated(book, system, eirp_dbw_hz=-15, **changes)


def test_a_new_screening_finds_what_a_later_apogee_does():
    done, text, dots = screening(THREE_APOGEES)
    assert [done.value(x) for x in ("verdict", "status")] == ["FAIL", "OK"]
    assert done.value("delta_t_max_percent") == pytest.approx(7.63, abs=0.01)
    assert done.value("worst_apogee_lon") == done.rows("network_apogees")[0][0] == 157
    assert agreement(done) == ["Agrees"] * 2
    assert "3 apogees: each was examined" in text
    assert "The uplink is not assessed" in text
    assert "from -2.55 h to 2.55 h" in text
    assert_drawn(dots, THREE_APOGEES, [-83, 157, 37])


@slow
def test_a_pass_on_one_apogee_says_so():
    done, text, dots = screening(THREE_APOGEES, apogees="One")
    assert done.value("verdict") == "PASS"
    assert "ONLY ONE APOGEE was examined, but the ground track has 3" in text
    assert_drawn(dots, THREE_APOGEES, [-83])


@slow
def test_the_choice_may_not_be_left_blank():
    done, _, _ = screening(THREE_APOGEES, apogees=None)
    assert done.value("verdict") == ""
    assert "is blank" in done.value("status")


@slow
def test_a_pass_counts_the_rows_with_a_warning():
    networks = [("KU", "X", 0), ("C BAND", "X", 10, 4, 1.8, 100_000, "S580")]
    done, text, _ = screening(THREE_APOGEES, networks, limit_percent=50)
    assert done.value("verdict") == "PASS"
    assert "Rows with a warning: 1." in text


@slow
def test_a_list_with_no_network_cannot_pass():
    done, _, _ = screening(THREE_APOGEES, [(" ", None, None)])
    assert done.value("verdict") == ""


@pytest.mark.parametrize(
    ("system", "words", "arcs"),
    [
        (DRIFTING, "apogees at every longitude were examined", 36),
        pytest.param(THREE_APOGEES, "3 apogees: each was examined", 3, marks=slow),
        pytest.param(MANY_APOGEES, "23 apogees: each was examined", 23, marks=slow),
    ],
)
def test_annex_5_works_and_draws_all_apogees(system, words, arcs):
    done, text, dots = calculated(min_sep_annex5.build(), system, apogees="all")
    assert words in text
    assert "the earth stations inside the footprint, and to no others" in text
    assert system[3] != done.value("apogee_lon")
    assert agreement(done) == ["Agrees"] * 2
    assert_drawn(dots, system, system[3] + np.arange(arcs) * 360 / arcs)


@slow
def test_annex_5_keeps_to_one_arc_and_says_what_it_leaves_out():
    done, text, dots = calculated(min_sep_annex5.build(), DRIFTING, beam="global")
    assert done.value("apogee_lon") == done.value("worst_apogee_lon") == DRIFTING[3]
    assert "ONLY ONE APOGEE was examined, but the ground track drifts" in text
    assert_drawn(dots, DRIFTING, [DRIFTING[3]])
