"""S.1256: the aggregate pfd at the GSO."""

from collections.abc import Callable, Sequence
from typing import Any

from orbstat_xl.errors import NoAnswer
from orbstat_xl.itu import s1256
from orbstat_xl.itu.quantities import ANGLE, POWER
from orbstat_xl.itu.s1256 import aggregate, shells
from orbstat_xl.sheet import tables
from orbstat_xl.sheet.arguments import Number, output
from orbstat_xl.sheet.cache import cached
from orbstat_xl.sheet.declaration import Example, Function, Mode
from orbstat_xl.sheet.functions.basics import INCLINATION_OF_ORBIT, SATELLITE_HEIGHT

TITLE = "S.1256: aggregate pfd at the GSO"

_SEARCHES_PER_CALL = 1000
_PROMISED_DB = 0.02

_CONSTELLATION = (
    SATELLITE_HEIGHT,
    INCLINATION_OF_ORBIT,
    Number("planes", "Number of planes", shells.COUNT),
    Number("sats_per_plane", "Satellites in each plane", shells.COUNT),
    Number("phasing_deg", "Phase from one plane to the next", ANGLE),
)
_EMISSION = (
    Number("power_dbw_4khz", "Peak power into the antenna in 4 kHz", POWER),
    tables.pattern("pattern", "The satellite's antenna (or one gain for all angles)"),
)
_SPACING = Number("plane_spacing_deg", "Angle between planes", ANGLE, if_blank="360/planes")
_OUTPUT = output(
    {
        "pfd": "The maximum, dB(W/m²) in 4 kHz",
        "margin": "−168 less the maximum, dB",
        "delta_raan": "ΔΩ at the maximum, degrees",
        "gso_inclination": "Inclination of the test point there, degrees",
        "time": "Time there, seconds",
        "visible": "Number of satellites in view there",
        "ceiling": "A pfd that the search has proved that no geometry exceeds",
    }
)
_SEARCH = (
    Number(
        "max_gso_inclination_deg",
        "Limit of GSO inclination",
        aggregate.MAX_GSO_INCLINATION,
        default=5,
    ),
    Number("step_deg", "Step of a plain grid", aggregate.STEP, if_blank="the true maximum"),
)
_SATELLITES = tables.satellites("satellites", "One row for each satellite")

_planes_shell = cached(s1256.planes_shell, size=8)


def _shell(given: dict[str, Any]) -> s1256.Shell:
    """Takes the constellation's arguments out of those given."""
    return _planes_shell(*(given.pop(each.name) for each in (*_CONSTELLATION, _SPACING)))


@cached
def _of_planes(**given: Any) -> list[s1256.Peak]:
    return [s1256.max_pfd(_shell(given), **given)]


@cached
def _of_list(satellites: Sequence[Sequence[float]], **given: Any) -> list[s1256.Peak]:
    return s1256.max_pfd_of_shells(s1256.shells_of(satellites), **given)


def _pick(search: Callable[..., list[s1256.Peak]]) -> Callable[..., float]:
    def compute(output: str, **given: Any) -> float:
        peaks = search(**given)
        pfd = s1256.power_sum_db(peak.pfd for peak in peaks)
        if output in ("pfd", "margin"):
            return pfd if output == "pfd" else s1256.LIMIT_DBW_M2 - pfd
        if output == "ceiling":
            if given["step_deg"] is not None:
                raise NoAnswer("A grid proves no ceiling: leave step_deg blank.")
            return s1256.power_sum_db(peak.ceiling for peak in peaks)
        if output == "visible":
            return sum(peak.visible for peak in peaks)
        if len(peaks) > 1:
            raise NoAnswer(
                f"The satellites have {len(peaks)} different periods, so the result is an upper "
                "bound with no one geometry: list a single shell to see its own."
            )
        [peak] = peaks
        places = {"delta_raan": peak.delta_raan_deg, "gso_inclination": peak.gso_inclination_deg}
        return places.get(output, peak.time_s)

    return compute


def _warn(search: Callable[..., list[s1256.Peak]]) -> Callable[..., str | None]:
    def warn(output: str, **given: Any) -> str | None:
        peaks = search(**given)
        if len(peaks) > 1:
            return (
                f"the satellites have {len(peaks)} different periods, so this is a safe upper "
                f"bound, with each shell at its own worst phase."
            )
        if given["step_deg"] is not None:
            return "a grid reads below the true maximum: leave step_deg blank to judge compliance."
        [peak] = peaks
        if peak.pfd <= s1256.LIMIT_DBW_M2 < peak.ceiling - _PROMISED_DB:
            return (
                f"the maximum found meets −168, but the search could prove only that it is below "
                f"{peak.ceiling:.2f}: use that for a guarantee."
            )
        return None

    return warn


_NEAREST = "closed form: −10·log(4π·(34 372 km)²)"

FUNCTIONS = (
    Function(
        "PFD_AGG",
        "Greatest aggregate pfd at the GSO from a constellation of circular orbits, in dB(W/m²) in "
        "4 kHz.",
        "S.1256 Annex 1",
        (*_CONSTELLATION, *_EMISSION, _OUTPUT, _SPACING, *_SEARCH),
        _pick(_of_planes),
        Example((1414, 52, 1, 1, 0, 0, 0), -161.716, 0.001, _NEAREST),
        Mode.EACH,
        _warn(_of_planes),
        _SEARCHES_PER_CALL,
    ),
    Function(
        "PFD_AT",
        "Aggregate pfd at the GSO at one time and place, in dB(W/m²) in 4 kHz.",
        "S.1256 equation 12",
        (
            *_CONSTELLATION,
            *_EMISSION,
            Number("time_s", "Time since the start", aggregate.TIME),
            Number("delta_raan_deg", "ΔΩ, added to every node", ANGLE),
            Number(
                "gso_inclination_deg", "Inclination of the test point", aggregate.GSO_INCLINATION
            ),
            _SPACING,
        ),
        lambda **given: s1256.pfd_at(_shell(given), **given),
        Example((1414, 52, 1, 1, 0, 0, 0, 0, 0, 0), -161.716, 0.001, _NEAREST),
        Mode.EACH,
    ),
    Function(
        "PFD_AGG_ORBITS",
        "Greatest aggregate pfd at the GSO from any list of satellites, in dB(W/m²) in 4 kHz. If "
        "their periods differ, a safe upper bound.",
        "S.1256 Annex 1",
        (_SATELLITES, *_EMISSION, _OUTPUT, *_SEARCH),
        _pick(_of_list),
        Example(([[1414, 500, 63.4, 0, 0, 0]], 0, 0), -161.716, 0.001, _NEAREST),
        Mode.EACH,
        _warn(_of_list),
        _SEARCHES_PER_CALL,
    ),
)
