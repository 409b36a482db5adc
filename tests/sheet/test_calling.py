"""Broadcasting, ORB_CHECK, the cache and the limits."""

import sys
import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.errors import require
from orbstat_xl.itu.quantities import ALTITUDE
from orbstat_xl.sheet import tables
from orbstat_xl.sheet.arguments import Number, output
from orbstat_xl.sheet.cache import cached, clear_caches
from orbstat_xl.sheet.calling import call, check
from orbstat_xl.sheet.declaration import Example, Function, Mode
from orbstat_xl.sheet.wiring import select_output
from tests.support import assert_refused, under_a_memory_cap


def test_a_column_against_a_row_gives_a_grid_in_which_a_bad_cell_spoils_only_its_own():
    grid = udfs.SLANT_RANGE([[90], [91], ["90°"]], [[100, None, "#N/A", "200 km"]])
    assert [grid[0][0], grid[0][3], grid[2][0]] == pytest.approx([100, 200, 100])
    assert_refused(grid[0][1], "#VALUE!", "altitude_km is blank")
    assert_refused(grid[0][2], "#N/A")
    assert_refused(grid[1][0], "#NUM!", "elevation_deg is 91")


def test_a_fault_between_arguments_names_its_own_cells_values():
    [[good, bad, circular]] = udfs.ORBIT_PERIOD(1000, [[500, 2000, None]])
    assert (good, circular) == (udfs.ORBIT_PERIOD(1000, 500), udfs.ORBIT_PERIOD(1000))
    assert_refused(bad, "#NUM!", "perigee_km is 2000", "swapped")


def test_calls_that_cannot_be_made_sense_of_are_refused():
    assert_refused(udfs.SLANT_RANGE([[1], [2]], [[1], [2], [3]]), "#VALUE!", "2 × 1", "3 × 1")
    assert_refused(udfs.ORBIT_PERIOD(1000, 500, 3), "#VALUE!", "too many")
    assert_refused(udfs.ORBIT_PERIOD(height=1000), "#VALUE!", "ORBIT_PERIOD(apogee_km")
    assert_refused(udfs.SUBSAT_RECT([[1, 2]], 0, 9, 9), "#VALUE!", "give one value")


def test_orb_check_gives_a_sentence_for_each_cell():
    assert udfs.ORB_CHECK("slant_range", [[10, 135]], 780) == [
        [
            "OK",
            "elevation_deg is 135, but it must be from 0 to 90 deg; check that elevation and "
            "azimuth are not swapped.",
        ]
    ]
    assert "thousands separator" in udfs.ORB_CHECK("ORBIT_PERIOD", 35.97)
    assert "not an orbstat_xl function" in udfs.ORB_CHECK("SUM", 1)


def function_with_a_search(searches):
    """Declare a function as the real ones are. Its search appends its input to `searches`."""

    def search(height_km, pattern):
        searches.append(height_km)
        require(height_km > 200, "The orbit is too low.")
        return SimpleNamespace(double=2 * height_km, peak=pattern.levels_db.max())

    outputs = {"double": "double", "peak": "peak"}
    arguments = Number("height_km", "", ALTITUDE), tables.pattern("pattern", ""), output(outputs)
    compute = select_output(cached(search), outputs)
    return Function("SEARCH", "", "", arguments, compute, Example((), 0, 0, ""), Mode.EACH)


def test_a_search_runs_once_for_all_its_outputs_and_for_any_spelling_of_its_input():
    searches = []
    function = function_with_a_search(searches)
    assert call(function, [780, [[0, 30], [9, 3]], [["double", "peak"]]]) == [[1560, 30]]
    assert call(function, ["780 km", [[0, 30], [9, 3]], "PEAK"]) == 30
    assert check(function, [780.0, [[0, 30], [9, 3]]]) == "OK"
    assert searches == [780]
    assert call(function, [780, [[0, 31], [9, 3]], "peak"]) == 31
    assert searches == [780, 780]


def test_a_search_that_is_refused_runs_once_too():
    searches = []
    function = function_with_a_search(searches)
    assert_refused(call(function, [150, 0]), "#NUM!", "too low")
    assert check(function, [150, 0]) == "The orbit is too low."
    assert searches == [150]


def test_a_later_output_of_a_real_search_needs_no_memory_for_a_search():
    def peak_bytes(output_word):
        tracemalloc.start()
        try:
            assert isinstance(udfs.MINSEP_HEO(35970, 4500, 50, 35, None, output_word), float)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    clear_caches()
    first_bytes = peak_bytes("angle")
    assert peak_bytes("range") < first_bytes / 4


def test_two_functions_get_the_same_value_from_equal_tables():
    one, other = tables.pattern("pattern", "One help"), tables.pattern("pattern", "Another")
    assert one.read([[0, 30], [9, 3]], {}) is other.read(((0.0, 30.0), (9.0, 3.0)), {})


@pytest.mark.parametrize("blank", [None, "", " "])
@pytest.mark.parametrize("row_type", [list, tuple])
def test_a_table_in_a_large_empty_range_keeps_its_row_numbers(blank, row_type):
    rows = [[blank] * 48 for _ in range(2500)]
    rows[7][:2], rows[2400][:2] = [0, 30], [10, 20]
    assert udfs.SAT_GAIN(5, list(map(row_type, rows))) == 25
    rows[2400][1] = "#REF!"
    assert_refused(udfs.SAT_GAIN(5, list(map(row_type, rows))), "#REF!", "row 2401")


def test_a_remembered_table_is_never_taken_for_one_that_differs():
    rows = [[0, 1], [10, 1]]
    assert udfs.SAT_GAIN(10, rows) == 1
    rows[1][1] = 2  # The host may send the same list again, with other contents.
    assert udfs.SAT_GAIN(10, rows) == 2
    assert_refused(udfs.SAT_GAIN(10, [[0, 1], [10, True]]), "#VALUE!", "TRUE")  # True == 1
    for odd_object in (lambda: 1, np.ones(2)):
        assert_refused(udfs.SAT_GAIN(10, [[0, 1], [odd_object, 1]]), "#VALUE!", "neither a number")


def test_a_table_that_was_read_before_is_not_converted_again():
    class CountedText(str):
        __slots__ = ()

        def strip(self):
            conversions.append(self)
            return str.strip(self)

        def __reduce__(self):
            return str, (str(self),)

    conversions = []
    clear_caches()
    for _ in range(3):
        assert udfs.SAT_GAIN(5, [[0, CountedText("30 dBi")], [10, 20]]) == 25
    assert conversions == ["30 dBi"]


def test_the_cache_is_bounded():
    runs = []
    remembering = cached(runs.append, size=2)
    for value in (1, 2, 1, 3, 2):
        remembering(value)
    assert runs == [1, 2, 3, 2]


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is set in Linux's way")
@pytest.mark.parametrize(
    ("expression", "fragment"),
    [
        ("udfs.SLANT_RANGE([[5]] * 1048576, [[780] * 16384])", "at most 2000000"),
        ("udfs.MINSEP_HEO([[9000]] * 1000, 900, 50, [[5] * 1000])", "at most 10000"),
        ("udfs.AREA_PROB([[5]] * 1000, 9, [[5] * 1000], 1, 900, 50, 1, 'exact')", "at most 200000"),
        (
            "udfs.FS_TO_LEO_PROB(0, 0, [[n] for n in range(3000)], 40, 2, 0, 800, 90)",
            "at most 2000",
        ),
        ("udfs.AFFECTED_REGION([[1, 2]] * 20000, 780)", "more than 10000 rows"),
        ("udfs.AFFECTED_REGION([[1, 2]] * 1048576, 780)", "more than 200000 rows"),
        ("udfs.AFFECTED_REGION([[None] * 16384] * 1048576, 780)", "select just the table"),
        ("udfs.PFD_AGG_ORBITS([[9, 9, 9, 9, 9, 9]] * 1048576, 0, 0)", "more than 200000 rows"),
        ("udfs.PFD_AGG(550, 53, 200000, 200000, 0, 0, 0)", "limit is 200000"),
        ("udfs.PFD_AGG(550, 53, 150, 200, 0.012, 0, 0) > -168", "True"),
    ],
)
def test_the_limits_hold_under_a_memory_cap(expression, fragment):
    assert fragment in under_a_memory_cap(expression)
