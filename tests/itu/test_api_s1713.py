"""The public functions of S.1713, as they are called from Python."""

import inspect

import numpy as np
import pytest

from orbstat_xl import udfs
from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry import parallel
from orbstat_xl.itu import s1713
from orbstat_xl.itu.s1713 import screening
from orbstat_xl.sheet.cache import clear_caches
from tests.oracles import heo as oracle

HEO = s1713.heo_orbit(35970, 4500, 50, -150)
LINK = (-21, 11, 3, 100)
CALLS = {
    "apogee_longitudes_deg": (HEO,),
    "delta_t_percent": (-21, 30000, 11, -12, 100),
    "epfd_down": (10, 30000, 40, 1.2, 11, "S1428"),
    "epfd_level": (HEO, 6, 3, 47, 2, 10, 10, 11, 1.2, 100, "all", "S1428", -3),
    "epfd_margin": (HEO, 6, 3, 10, 11, 1.2, "all", 5, "S1428", -3, 40, None),
    "heo_orbit": (35970, 4500, 50, -150, 0.59, 270),
    "max_delta_t": (HEO, 35, "deg", *LINK, 5, "S1428", 30),
    "max_delta_t_to_gso": (HEO, 6, 135, *LINK, None, 5, "S1428", -3, "all"),
    "max_epfd": (HEO, 35, "deg", 10, 11, 1.2, 5, "S1428", 30, 40),
    "min_separation": (HEO, 35, "deg", 5),
    "min_separation_over_arc": (HEO, 35, "deg", 5, 30),
    "min_separation_to_gso": (HEO, 6, 135, None, 5, -3, "one"),
    "min_separation_to_gso_at": (HEO, -3, 135, None, 5),
    "repeat_cycle": (HEO,),
    "screen": (HEO, 6, [s1713.GsoNetwork(135.0)], *LINK, 6, 5, "S1428", -3, "one"),
    "separation_angle_deg": (0, 0, 0, 45, 0, 6378),
}
METHODS = {
    "radius_km": (0.1,),
    "hours": (0.1,),
    "theta_rad": (1,),
    "lat_rad": (0.1,),
    "lon_deg": (0.1,),
    "gamma_rad": (0.1, 20),
    "position": (1,),
    "position_at_angle": (0.1,),
    "arc_start_rad": (3, "h"),
    "convert_arc": (3, "h", "km"),
}
EVERY_CALL = [
    *(pytest.param(getattr(s1713, name), values, id=name) for name, values in CALLS.items()),
    *(pytest.param(getattr(HEO, name), values, id=name) for name, values in METHODS.items()),
]
MASKED = np.ma.array([1.0, 2.0], mask=[True, False])


def numbers_in(result):
    if isinstance(result, s1713.WorstEpfd):
        return numbers_in((result.greatest, result.least_margin))
    if isinstance(result, s1713.Heo):
        return [*numbers_in(tuple(vars(result).values()))]
    if isinstance(result, tuple | list):
        extra = [result.apogee_lon_deg] if isinstance(result, s1713.TrackSeparation) else []
        return [number for item in (*result, *extra) for number in numbers_in(item)]
    return [] if result is None or isinstance(result, str) else [result]


def test_every_public_function_is_called_here():
    assert set(CALLS) == {x for x in s1713.__all__ if inspect.isfunction(getattr(s1713, x))}


@pytest.mark.parametrize(("function", "arguments"), EVERY_CALL)
def test_single_numbers_give_python_scalars(function, arguments):
    types = {type(number) for number in numbers_in(function(*arguments))}
    assert (
        types == {np.ndarray} if function is s1713.apogee_longitudes_deg else types <= {int, float}
    )


@pytest.mark.parametrize(("function", "arguments"), EVERY_CALL)
def test_a_wrong_type_raises_wrong_kind(function, arguments):
    for index, parameter in enumerate(inspect.signature(function).parameters.values()):
        wrong_values = [{"a": 1}, MASKED, object()]
        wrong_values += [12] if isinstance(arguments[index], str) else ["12"]
        wrong_values += [] if parameter.default is None else [None]
        for wrong in wrong_values:
            if parameter.name == "networks" and isinstance(wrong, dict):
                continue  # Its keys are a list of texts.
            with pytest.raises(WrongKind, match=parameter.name):
                function(*arguments[:index], wrong, *arguments[index + 1 :])


def test_screening_gives_none_for_a_missing_value_and_spares_the_other_networks():
    networks = [None, "unreadable", s1713.GsoNetwork(135, noise_temp_k=-5), s1713.GsoNetwork(135)]
    empty, unread, faulty, good = s1713.screen(HEO, 6.26, networks, *LINK)
    assert set(empty) == {None}
    assert (unread.verdict, unread.note, unread.angle_deg) == ("Not assessed", "unreadable", None)
    assert faulty.verdict == "Not assessed"
    assert "noise_temp_k is -5" in faulty.note
    assert good.angle_deg == pytest.approx(80.5, abs=0.1)  # Table 2, system 1


def test_a_change_of_power_or_threshold_needs_no_new_search(monkeypatch):
    clear_caches()
    orbit_and_list = (35970, 4500, 50, -150, 6.26, [["A", "AAA", 135]])
    [before] = udfs.SCREEN_GSO(*orbit_and_list, -21, 11, 3, 100, 6)
    monkeypatch.delattr(screening, "worst_case_on_track")
    [after] = udfs.SCREEN_GSO(*orbit_and_list, -11, 11, 3, 200, 0.001)
    assert after[1] == pytest.approx(before[1] * 10 / 2)
    assert (before[2], after[2]) == ("Not affected", "Affected")


def test_results_do_not_depend_on_the_number_of_cores(monkeypatch):
    results = []
    for cores in (1, 3):
        monkeypatch.setattr(parallel, "available_cores", lambda cores=cores: cores)
        results.append(s1713.max_delta_t_to_gso(HEO, 6, np.linspace(-180, 0, 150), *LINK))
    assert np.array_equal(results[0].delta_t_percent, results[1].delta_t_percent)
    assert np.array_equal(results[0].geometry, results[1].geometry)


@pytest.mark.parametrize("gso_lon", [-30.4, -28.2, -21.0, -90.0])
def test_a_maximum_in_or_beside_the_main_lobe_matches_a_random_search(gso_lon):
    orbit, gso = (8000, 1000, 30, 0), oracle.xyz(0, gso_lon, oracle.GSO)

    def loss_db(lat, lon, hours):
        station = oracle.xyz(lat, lon, oracle.R)
        angle, heo_up, gso_up, range_km = oracle.look(station, oracle.satellite(*orbit, hours), gso)
        loss = 20 * np.log10(range_km) - oracle.gain("S1428", angle, 3, 11)
        return np.where((heo_up >= 0) & (gso_up >= 5), loss, np.inf)

    worst = s1713.max_delta_t_to_gso(s1713.heo_orbit(*orbit), 3, gso_lon, *LINK)
    ours_db = 20 * np.log10(worst.geometry.range_km) - worst.gain_dbi
    lows, highs = [-82, gso_lon - 82, -1.5], [82, gso_lon + 82, 0]
    found_db = oracle.minimise(loss_db, lows, highs, np.random.default_rng(2), rounds=60)
    assert ours_db <= found_db + 0.01
    # The reported station is real: moved just inside the GSO coverage, it has the reported loss.
    place = worst.geometry
    lat, lon = place.es_lat_deg * (1 - 1e-9), gso_lon + (place.es_lon_deg - gso_lon) * (1 - 1e-9)
    assert loss_db(lat, lon, place.hours) == pytest.approx(ours_db, abs=1e-3)
