"""Boxes of geometries cut in half, with a ceiling for each part.

Within a box, a satellite's radius and cos γ can change only so far. For the second, Taylor's
formula gives the limits. The ceiling is the sum of the most that each could give within its limits.
"""

import functools
import itertools

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints, Values
from orbstat_xl.geometry.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.flux import Span, cos_limb, flux, flux_ceiling
from orbstat_xl.itu.s1256.shells import Shell
from orbstat_xl.itu.s1256.sums import BLOCK, FORMULA_WORK, PLACE_WORK, slopes

_KEPLER_WORK = 3  # of a term from a table, on an ellipse
_BINS_PER_HALF = 5**0.5
_MOST_ENTRIES = 4e6
_WIDTHS = np.unique((1.25 ** np.arange(-1, 80)).astype(np.intp))  # 0, 1, 2, 3, 4, 5, 7, 9, 11…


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


class Halving:
    """For boxes of ± `whole`. The ceilings hold for any shell within this one's slack."""

    def __init__(self, shell: Shell, pattern: Profile, greatest: float, whole: Floats) -> None:
        self.shell, self._whole, self._term = shell, whole, Term(shell, pattern, greatest, whole[0])
        size_km, e = shell.orbits.semi_major_km, shell.orbits.eccentricity
        self._area_km2 = (size_km**2 * np.sqrt(1 - e**2)).max()  # twice that swept in a radian
        fastest = float(self._speed(shell.radii_km[0]))
        lengths = whole * (fastest**0.5, 1, 1)  # on an ellipse, the phase counts for more
        cut = lengths > 0.6 * lengths.max()  # only the long sides
        self.half = whole / (1 + cut)
        self._signs = np.array([*itertools.product(*([-1.0, 1.0] if x else [0.0] for x in cut))])
        most = self.half @ (fastest, 1, 1) + shell.slack.along + self._margin(fastest)
        self._table = Table(self._term, self.half.max() / _BINS_PER_HALF, most, not shell.slack.km)

    def affordable(self, work: float) -> float:
        """How many boxes `parts` can take for that work."""
        by_table = (work - self._table.work) / self._box_work(0)
        return max(by_table, work / self._box_work(FORMULA_WORK))

    def parts(self, centres: Floats) -> tuple[Floats, Floats, Floats, float]:
        """Each part's centre, roughly the sum there, its ceiling, and the work that all took."""
        by_table = len(centres) * self._box_work(0) + self._table.work
        by_formula = len(centres) * self._box_work(FORMULA_WORK)
        terms = self._table if by_table < by_formula else self._term
        corners = np.column_stack([np.ones(len(self._signs)), self._signs])
        ones, sums = np.ones(self.shell.count), []
        block = BLOCK // len(corners) if self.shell.circular else BLOCK // 2
        for radius_km, series in slopes(self.shell, centres, block):
            speed = self._speed(radius_km)
            swing = self._margin(speed) + self.shell.slack.along * np.abs(series[1])
            series[1] *= speed * self.half[0]
            series[2:] *= self.half[1:, None, None]
            swing += np.abs(series[1:]).sum(axis=0)
            cosines = (corners @ series.reshape(4, -1)).reshape(-1, *swing.shape)
            sums.append([(each @ ones).T for each in terms.at(radius_km, cosines, swing)])
        values, ceilings = np.concatenate(sums, axis=1).reshape(2, -1)
        parts = (centres[:, None] + self._signs * self.half).reshape(-1, 3)
        return parts, values, ceilings, min(by_table, by_formula)

    def _speed(self, radius_km: Values) -> Values:
        """The most that the true anomaly gains in a radian of phase (Kepler's second law)."""
        if self.shell.circular:
            return 1.0
        low_km, _ = self._term.radii_within(radius_km, radius_km)
        return np.asarray(self._area_km2 / low_km**2)

    def _margin(self, speed: Values) -> Values:
        """What the slopes leave out of the change in cos γ: the remainder, and the slack across."""
        slack, (phase, node, tilt) = self.shell.slack, self._whole.tolist()
        moves: Values = speed * phase + (slack.along + node + tilt)
        return moves**2 / 2 + slack.across

    def _box_work(self, extra: float) -> float:
        term = extra + (1 if self.shell.circular else _KEPLER_WORK)
        return len(self._signs) * (PLACE_WORK + self.shell.count * term)
