"""The aggregate pfd of equation 12: at a given geometry, and its maximum over all geometries."""

from collections.abc import Sequence

import numpy as np

from orbstat_xl.api import as_numbers, public
from orbstat_xl.errors import NoAnswer, TooLarge, WrongKind, require
from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.quantities import ANGLE, GAIN, POWER, Quantity, checked
from orbstat_xl.itu.s1256 import coverage, equations, evaluation
from orbstat_xl.itu.s1256.constellation import Shell, all_orbits
from orbstat_xl.itu.s1256.results import Peak
from orbstat_xl.itu.s1256.search import grid, true_maxima
from orbstat_xl.itu.s1256.search.best import SearchOutcome

TIME = Quantity("s", -1e9, 1e9)
GSO_INCLINATION = Quantity("deg", -90, 90)
MAX_GSO_INCLINATION = GSO_INCLINATION._replace(low=0)
STEP = Quantity("deg", 0.001, 90)

MAX_SHELLS = 2500
"""The maximum number of shells whose true maxima one call finds, which limits its time."""


@public
def pfd_at(
    shell: Shell,
    power_dbw_4khz: Values,
    pattern: Profile | float | int,
    time_s: Values,
    delta_raan_deg: Values,
    gso_inclination_deg: Values,
) -> Values:
    """Return the aggregate pfd of one shell at a given time and test point.

    Parameters
    ----------
    shell
        The satellites.
    power_dbw_4khz
        The peak power into each satellite's antenna in 4 kHz, in dBW.
    pattern
        The antenna gain in dBi against the off-nadir angle in degrees, or one gain for all angles.
    time_s
        The time since the satellites were at their initial positions, in seconds.
    delta_raan_deg
        ΔΩ, the angle added to every ascending node, in degrees.
    gso_inclination_deg
        The inclination of the test point, in degrees.

    Returns
    -------
    float or array
        The pfd in dB(W/m²) in 4 kHz. Arrays of powers, times and angles broadcast together.

    Raises
    ------
    WrongKind
        If an argument has the wrong type, or the arrays do not broadcast together.
    OutOfRange
        If a value is out of range, the pattern lacks an angle that is needed, or a satellite is at
        the test point.
    NoAnswer
        If the Earth hides every satellite.

    Notes
    -----
    This is equation 12 of Annex 1: pfd = P/(4π) · Σ G(φ)/d², over the visible satellites.
    """
    return pfd_of_shells_at(
        [shell], power_dbw_4khz, pattern, time_s, delta_raan_deg, gso_inclination_deg
    )


@public
@checked(
    power_dbw_4khz=POWER, time_s=TIME, delta_raan_deg=ANGLE, gso_inclination_deg=GSO_INCLINATION
)
def pfd_of_shells_at(
    shells: Sequence[Shell],
    power_dbw_4khz: Values,
    pattern: Profile | float | int,
    time_s: Values,
    delta_raan_deg: Values,
    gso_inclination_deg: Values,
) -> Values:
    """Return the aggregate pfd of several shells together, at a given time and test point.

    Parameters
    ----------
    shells
        The satellites. Each shell moves with its own period.
    power_dbw_4khz
        The peak power into each satellite's antenna in 4 kHz, in dBW.
    pattern
        The antenna gain in dBi against the off-nadir angle in degrees, or one gain for all angles.
    time_s
        The time since the satellites were at their initial positions, in seconds.
    delta_raan_deg
        ΔΩ, the angle added to every ascending node, in degrees.
    gso_inclination_deg
        The inclination of the test point, in degrees.

    Returns
    -------
    float or array
        The pfd in dB(W/m²) in 4 kHz. Arrays of powers, times and angles broadcast together.

    Raises
    ------
    WrongKind
        If an argument has the wrong type, or the arrays do not broadcast together.
    OutOfRange
        If a value is out of range, the pattern lacks an angle that is needed, or a satellite is at
        the test point.
    NoAnswer
        If the Earth hides every satellite.

    Notes
    -----
    This is equation 12 of Annex 1: pfd = P/(4π) · Σ G(φ)/d², over the visible satellites.
    """
    _require_shells(shells)
    profile = _as_profile(pattern)
    try:
        np.broadcast(power_dbw_4khz, time_s, delta_raan_deg, gso_inclination_deg)
    except ValueError:
        raise WrongKind(
            "power_dbw_4khz, time_s, delta_raan_deg and gso_inclination_deg have shapes that do "
            "not broadcast together: give arrays of one shape, or a column and a row."
        ) from None

    total = np.zeros(np.broadcast(time_s, delta_raan_deg, gso_inclination_deg).shape)
    for shell in shells:
        geometries = evaluation.make_geometries(shell, time_s, delta_raan_deg, gso_inclination_deg)
        sums, _ = _checked_sums(shell, profile, geometries)
        total += sums.reshape(total.shape)
    return pfd_from_sum(power_dbw_4khz, total)


@public
def max_pfd(
    shell: Shell,
    power_dbw_4khz: float,
    pattern: Profile | float | int,
    max_gso_inclination_deg: float = 5.0,
    step_deg: float | None = None,
) -> Peak:
    """Return the maximum aggregate pfd of one shell, over all times and test points.

    Parameters
    ----------
    shell
        The satellites.
    power_dbw_4khz
        The peak power into each satellite's antenna in 4 kHz, in dBW.
    pattern
        The antenna gain in dBi against the off-nadir angle in degrees, or one gain for all angles.
    max_gso_inclination_deg
        The test point is moved up to this angle north and south of the equator, in degrees.
    step_deg
        If given, the Recommendation's plain grid is searched with this step, in degrees. A grid can
        read far too low. By default, the true maximum is searched by branch and bound.

    Returns
    -------
    Peak
        The highest pfd found, its geometry, and a proved upper bound on the true maximum.

    Raises
    ------
    WrongKind
        If an argument has the wrong type.
    OutOfRange
        If a value is out of range, the pattern lacks an angle that is needed, an orbit passes
        within 10 km of a test point, or the grid is too large.
    NoAnswer
        If the Earth hides every satellite at every point of the grid.

    Notes
    -----
    This is the method of Annex 1, § 1: the maximum of equation 12 over the time, ΔΩ and I_GSO.
    """
    [peak] = max_pfd_of_shells([shell], power_dbw_4khz, pattern, max_gso_inclination_deg, step_deg)
    return peak


@public
@checked(power_dbw_4khz=POWER, max_gso_inclination_deg=MAX_GSO_INCLINATION, step_deg=STEP)
def max_pfd_of_shells(
    shells: Sequence[Shell],
    power_dbw_4khz: float,
    pattern: Profile | float | int,
    max_gso_inclination_deg: float = 5.0,
    step_deg: float | None = None,
) -> list[Peak]:
    """Return the maximum aggregate pfd of each shell on its own, over all times and test points.

    Parameters
    ----------
    shells
        The satellites.
    power_dbw_4khz
        The peak power into each satellite's antenna in 4 kHz, in dBW.
    pattern
        The antenna gain in dBi against the off-nadir angle in degrees, or one gain for all angles.
    max_gso_inclination_deg
        The test point is moved up to this angle north and south of the equator, in degrees.
    step_deg
        If given, the Recommendation's plain grid is searched with this step, in degrees. A grid can
        read far too low. By default, the true maximum is searched by branch and bound.

    Returns
    -------
    list of Peak
        For each shell: the highest pfd found, its geometry, and a proved upper bound.

    Raises
    ------
    WrongKind
        If an argument has the wrong type.
    OutOfRange
        If a value is out of range, the pattern lacks an angle that is needed, an orbit passes
        within 10 km of a test point, or there are too many shells or grid points.
    NoAnswer
        If the Earth hides every satellite of a shell at every point of the grid.

    Notes
    -----
    This is the method of Annex 1, § 1, for each shell. Shells with different periods never repeat
    together, so take the `power_sum_db` of their maxima as the worst case of the whole system.
    """
    _require_shells(shells)
    profile = _as_profile(pattern)
    max_gso_inclination_rad = float(np.radians(max_gso_inclination_deg))
    if step_deg is None:
        require(
            len(shells) <= MAX_SHELLS,
            "The list forms {} shells, and the limit is {}: raise shell_tolerance_km, or split it "
            "into parts and add their powers.",
            len(shells),
            MAX_SHELLS,
            error=TooLarge,
        )
    else:
        grid.require_affordable(shells, max_gso_inclination_rad, step_deg)
    coverage.require_searchable(all_orbits(shells), profile, max_gso_inclination_rad)

    if step_deg is None:
        outcomes = true_maxima.search_shells(shells, profile, max_gso_inclination_rad)
    else:
        step_rad = np.radians(step_deg)
        outcomes = [
            grid.search_grid(shell, profile, max_gso_inclination_rad, step_rad) for shell in shells
        ]
    return [
        _peak(shell, profile, power_dbw_4khz, outcome)
        for shell, outcome in zip(shells, outcomes, strict=True)
    ]


def pfd_from_sum(power_dbw_4khz: Values, sum_of_terms: Values) -> Floats:
    """Return the pfd of equation 12 in dB(W/m²) in 4 kHz, or raise NoAnswer if the sum is 0."""
    require(
        sum_of_terms > 0, "The Earth hides every satellite, so there is no pfd.", error=NoAnswer
    )
    return equations.aggregate_pfd_dbw_m2(power_dbw_4khz, sum_of_terms)


def _require_shells(shells: Sequence[Shell]) -> None:
    """Refuse an empty list of shells."""
    require(len(shells) > 0, "shells is empty: give at least one shell.", error=WrongKind)


def _as_profile(pattern: Profile | float) -> Profile:
    """Return an antenna pattern as it is, or turn one gain in dBi into a pattern for all angles."""
    if isinstance(pattern, Profile):
        return pattern
    gain_dbi = as_numbers("pattern", pattern, allow_array=False)
    GAIN.check("pattern", gain_dbi)
    return Profile([0, 180], [gain_dbi, gain_dbi])


def _checked_sums(shell: Shell, pattern: Profile, geometries: Floats) -> tuple[Floats, Ints]:
    """Return the sum of equation 12 at each geometry, and the number of visible satellites.

    A geometry is refused if a satellite is at the test point, or if the pattern does not cover the
    off-nadir angle of a visible satellite.
    """
    sums, visible_counts = [], []
    for radius_km, cos_gamma in evaluation.radius_and_cos_gamma(shell, geometries):
        distance_km2 = equations.distance_squared_km2(radius_km, cos_gamma)
        require(
            (distance_km2 > equations.MIN_DISTANCE_SQUARED_KM2).all(),
            "A satellite is at the test point itself, where the pfd is infinite: check its orbit.",
        )
        is_visible = equations.is_visible(radius_km, cos_gamma)
        if is_visible.any():
            angles_deg = equations.off_nadir_deg(radius_km, cos_gamma)[is_visible]
            pattern.require_cover("pattern", angles_deg.min(), angles_deg.max())
        sums.append(equations.pfd_term(pattern, radius_km, cos_gamma).sum(axis=1))
        visible_counts.append(is_visible.sum(axis=1))
    return np.concatenate(sums), np.concatenate(visible_counts)


def _peak(shell: Shell, pattern: Profile, power_dbw_4khz: float, outcome: SearchOutcome) -> Peak:
    """Return what a search of a shell found as a `Peak`, in dB, degrees and seconds.

    The pfd is calculated again from equation 12, at the best geometry of the search. That geometry
    is three angles: the phase 360°·t/T since the satellites were at their given positions, the
    angle ΔΩ that is added to every ascending node, and the inclination of the test point on the
    GSO.
    """
    [total], [visible] = _checked_sums(shell, pattern, outcome.geometry[None])
    phase_deg, delta_raan_deg, gso_inclination_deg = np.degrees(outcome.geometry).tolist()
    return Peak(
        pfd=float(pfd_from_sum(power_dbw_4khz, total)),
        ceiling=float(pfd_from_sum(power_dbw_4khz, max(total, outcome.upper_bound))),
        delta_raan_deg=delta_raan_deg % 360,
        gso_inclination_deg=gso_inclination_deg,
        time_s=phase_deg % 360 / 360 * shell.period_s,
        visible=int(visible),
    )
