"""Steps 2 to 5 for one satellite: G(φ)/d², with d in km, at the test point on the GSO.

It depends only on the satellite's radius and on γ, its angle from the test point at the Earth's
centre. γ is carried as its cosine, which a scalar product gives with no trigonometry.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from orbstat_xl.errors import OutOfRange, show
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.geometry.orbits import orbit
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.basics import EARTH_RADIUS_KM
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.shells import Shell

Span: TypeAlias = tuple[Values, Values]
"""The least value and the greatest."""

NEAREST_KM = 10.0
TOUCHING_KM2 = 1e-4

_DB = np.log(10) / 10
_ANOMALIES = np.linspace(0, 2 * np.pi, 721)[:, None]
_BLOCK = 500


def cos_limb(radius_km: Values) -> Floats:
    """The cos γ below which the Earth is in the way. Below the GSO, this is equation 11."""
    earth = EARTH_RADIUS_KM**2
    tangents = np.sqrt((radius_km**2 - earth) * (GSO_RADIUS_KM**2 - earth))
    return np.asarray((earth - tangents) / (radius_km * GSO_RADIUS_KM))


def off_nadir_deg(radius_km: Values, cos_gamma: Values) -> Floats:
    """φ (equation 10)."""
    sin_gamma = np.sqrt(np.abs(1 - cos_gamma * cos_gamma))
    return np.asarray(np.arctan2(sin_gamma, radius_km / GSO_RADIUS_KM - cos_gamma) * (180 / np.pi))


def distance_km2(radius_km: Values, cos_gamma: Values) -> Floats:
    """d² (equation 9), but never 0."""
    km2 = (GSO_RADIUS_KM - radius_km) ** 2 + 2 * GSO_RADIUS_KM * radius_km * (1 - cos_gamma)
    return np.maximum(km2, TOUCHING_KM2)


def flux(pattern: Profile, radius_km: Values, cos_gamma: Floats) -> Floats:
    """One term of equation 12. It is 0 for a hidden satellite."""
    gain = np.exp(_DB * pattern.at(off_nadir_deg(radius_km, cos_gamma)))
    seen = cos_gamma >= cos_limb(radius_km)
    return np.asarray(seen * gain / distance_km2(radius_km, cos_gamma))


def flux_ceiling(pattern: Profile, radii_km: Span, cosines: Span) -> Floats:
    """A value that `flux` cannot exceed between two radii and two values of cos γ."""
    limb, near = cos_limb(radii_km[1]), np.minimum(cosines[1], 1)
    far = np.minimum(np.maximum(cosines[0], limb), near)
    gain = np.exp(_DB * pattern.highest(*_off_nadir_span_deg(radii_km, (far, near))))
    nearest_km = np.minimum(np.maximum(GSO_RADIUS_KM * near, radii_km[0]), radii_km[1])
    return np.asarray((near >= limb) * gain / distance_km2(nearest_km, near))


def ceilings_by_gamma(
    pattern: Profile, radii_km: Span, swing_rad: float, bins: float
) -> Callable[[Floats], Floats]:
    """`flux_ceiling` within ± `swing_rad` of a γ, from a table with equal steps of sin(γ/2)."""
    gammas = 2 * sphere.arcsin(np.arange(bins + 2) / bins)
    far, near = np.minimum(gammas[1:] + swing_rad, np.pi), np.maximum(gammas[:-1] - swing_rad, 0)
    table = flux_ceiling(pattern, radii_km, (np.cos(far), np.cos(near)))
    return lambda cos: table.take(np.sqrt(np.abs(1 - cos) * (bins**2 / 2)).astype(np.intp))


def greatest_flux(pattern: Profile, radii_km: Span) -> float:
    """A close ceiling for all γ, from ever smaller pieces around the highest."""
    starts, width, rest = np.zeros(1), np.pi, 0.0
    for pieces in (256, 32, 32):
        width /= pieces
        starts = (starts[:, None] + width * np.arange(pieces)).ravel()
        ceilings = flux_ceiling(pattern, radii_km, (np.cos(starts + width), np.cos(starts)))
        order = np.argsort(-ceilings.astype(np.float32), kind="stable")
        starts, rest = starts[order[:16]], ceilings[order[16:]].max(initial=rest)
    return float(ceilings.max(initial=rest))


def _off_nadir_span_deg(radii_km: Span, cosines: Span) -> tuple[Floats, Floats]:
    """φ falls as the radius grows. Against γ it has one peak, which is at 0 below the GSO."""
    (inner_km, outer_km), (far, near) = radii_km, cosines
    least = off_nadir_deg(outer_km, far)
    if np.max(outer_km) < GSO_RADIUS_KM:
        return least, off_nadir_deg(inner_km, near)
    peak = np.minimum(np.maximum(GSO_RADIUS_KM / inner_km, far), near)
    return np.minimum(least, off_nadir_deg(outer_km, near)), off_nadir_deg(inner_km, peak)


class OrbitMeetsGso(OutOfRange):
    """An orbit passes through the test points on the GSO, so its pfd has no maximum."""

    def __init__(self, apogee_km: float, perigee_km: float) -> None:
        super().__init__(
            f"The orbit with its apogee at {show(round(apogee_km, 1))} km and its perigee at "
            f"{show(round(perigee_km, 1))} km passes within {show(NEAREST_KM)} km of the test "
            "points on the GSO, where the pfd has no maximum: check its heights, or leave it "
            "out."
        )
        self.heights_km = apogee_km, perigee_km


def needed_angles_deg(shell: Shell, max_tilt_rad: float) -> tuple[float, float]:
    """The off-nadir angles at which some test point is seen. Refuses an orbit that meets one."""
    orbits, elliptical = shell.orbits, shell.orbits.eccentricity > 0  # circles differ only in size
    rows = orbits.eccentricity, orbits.inclination * elliptical, orbits.perigee
    shapes = np.unique([orbits.semi_major_km, *rows], axis=1)
    spans = []
    for size_km, eccentricity, inclination, perigee in np.array_split(
        shapes, 1 + shapes.shape[1] // _BLOCK, 1
    ):
        ratio = size_km * (1 - eccentricity**2) / GSO_RADIUS_KM
        crossing = sphere.arccos((ratio - 1) / np.maximum(eccentricity, 1e-12))
        special = [crossing, -crossing, -perigee, np.pi - perigee]
        anomaly = np.concatenate(
            [_ANOMALIES[: 1 if shell.circular else None] + 0 * perigee, special]
        )
        radius_km = orbit.radius_km(anomaly, size_km, eccentricity)
        lat = np.arcsin(np.abs(np.sin(inclination) * np.sin(anomaly + perigee)))
        near = np.cos(np.maximum(lat - max_tilt_rad, 0))
        for at in np.flatnonzero(distance_km2(radius_km, near).min(axis=0) < NEAREST_KM**2):
            radii_km = size_km[at] * (1 + np.array([1, -1]) * eccentricity[at])
            raise OrbitMeetsGso(*(radii_km - EARTH_RADIUS_KM).tolist())
        far = np.minimum(np.maximum(-near, cos_limb(radius_km)), near)
        spans += [each.ravel() for each in _off_nadir_span_deg((radius_km,) * 2, (far, near))]
    return float(min(map(np.min, spans))), float(max(map(np.max, spans)))
