"""One satellite's part in a box's ceiling: by the formulas, or from a table when boxes are many."""

import functools

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.flux import Span, cos_limb, flux, flux_ceiling
from orbstat_xl.itu.s1256.shells import Shell
from orbstat_xl.itu.s1256.sums import FORMULA_WORK

_MOST_ENTRIES = 4e6
_WIDTHS = np.array(sorted({int(1.25**power) for power in range(-1, 80)}))  # 0 to 5, 7, 9, 11…


class Term:
    """One satellite's part in the sum, by the formulas, for boxes of ± `phase`."""

    def __init__(self, shell: Shell, pattern: Profile, greatest: float, phase: float) -> None:
        self.pattern, self.radii_km, self._greatest = pattern, shell.radii_km, greatest
        size_km, e = shell.orbits.semi_major_km, shell.orbits.eccentricity
        self._path_km = 0 if shell.circular else size_km.max() * phase
        # What the radial speed leaves out: its own change, which is greatest at the perigee.
        self._rest_km = (size_km * e / (1 - e) ** 2).max() * phase**2 / 2 + shell.slack.km

    def radii_within(self, low_km: Values, high_km: Values) -> Span:
        """Throughout a box, from those at its centre. Radial speed is a·√((Rₐ − r)(r − Rₚ))/r."""
        least_km, most_km = self.radii_km
        speed = np.sqrt(np.abs((most_km - low_km) * (high_km - least_km))) / low_km
        climb_km = self._path_km * speed + self._rest_km
        return np.maximum(low_km - climb_km, least_km), np.minimum(high_km + climb_km, most_km)

    def ceiling(self, radii_km: Span, cosines: Span) -> Floats:
        """Over wide limits, `flux_ceiling` pairs gains and distances that never meet: so cap it."""
        ceilings = flux_ceiling(self.pattern, self.radii_within(*radii_km), cosines)
        return np.minimum(ceilings, self._greatest)

    def at(self, radius_km: Values, cosines: Floats, swing: Floats) -> tuple[Floats, Floats]:
        """Its values, and its ceilings if cos γ can change by `swing`."""
        ceilings = self.ceiling((radius_km, radius_km), (cosines - swing, cosines + swing))
        return flux(self.pattern, radius_km, cosines), ceilings


class Table:
    """`Term.at` looked up, in rows of radius and bins of cos γ. It is filled when first used."""

    def __init__(self, term: Term, step_rad: float, most_swing: float, by_radius: bool) -> None:
        self._term, (least_km, most_km) = term, term.radii_km
        nearness = max(least_km / GSO_RADIUS_KM - 1, 1 - most_km / GSO_RADIUS_KM, 1e-6)
        self._step = step_rad * min(nearness, 1)  # near the GSO, a term changes faster
        self._row_km = 2 * step_rad * most_km if by_radius else most_km
        self._widths = _WIDTHS[: np.searchsorted(_WIDTHS, most_swing / self._step, "right") + 1]
        self._rows = 1 + int((most_km - least_km) / self._row_km)
        self._bins = int((1 - cos_limb(most_km)) / self._step) + int(self._widths[-1]) + 2
        layers, cells = len(self._widths), self._rows * self._bins
        self.work = cells * (FORMULA_WORK + layers) if cells * layers < _MOST_ENTRIES else np.inf
        """What it would still take to fill."""

    def at(self, radius_km: Values, cosines: Floats, swing: Floats) -> tuple[Floats, Floats]:
        """The values are rough, but the ceilings hold. The cosines are overwritten."""
        entries, layer_of = self._entries
        cosines -= 1
        cosines *= -1 / self._step
        index = cosines.clip(0, self._bins - 1, out=cosines).astype(np.intp)
        if self._rows > 1:
            row = np.asarray((radius_km - self._term.radii_km[0]) / self._row_km).astype(np.intp)
            index += row * self._bins
        values = entries.take(index, mode="clip")
        index += layer_of.take((swing / self._step).astype(np.intp))
        return values, entries.take(index, mode="clip")

    @functools.cached_property
    def _entries(self) -> tuple[Floats, Ints]:
        """A layer of values, then of ceilings for ever wider swings; and each swing's layer."""
        self.work, (least_km, most_km) = 0, self._term.radii_km
        edges_km = np.minimum(least_km + self._row_km * np.arange(self._rows + 1)[:, None], most_km)
        edges = 1 - self._step * np.arange(self._bins + 1)
        entries = np.empty((len(self._widths), self._rows, self._bins))
        entries[0] = self._term.ceiling((edges_km[:-1], edges_km[1:]), (edges[1:], edges[:-1]))
        for layer, wider, shift in zip(entries, entries[1:], np.diff(self._widths), strict=False):
            wider[:, :shift] = layer[:, :shift]
            np.maximum(layer[:, shift:], layer[:, :-shift], out=wider[:, shift:])
            np.maximum(wider[:, :-shift], layer[:, shift:], out=wider[:, :-shift])
        # A value is taken where the satellite is likeliest to be hidden, so as not to mislead.
        entries[0] = flux(self._term.pattern, edges_km[:-1], edges[1:])
        layers = np.searchsorted(self._widths, np.arange(self._widths[-1]), "right")
        return entries, layers * entries[0].size
