"""The sums in some boxes, and their upper bounds: from the equations, or from a table of terms.

The two classes answer the same question. A table takes some effort to fill, so it is the cheaper
one only when there are many boxes.
"""

import functools
from typing import NamedTuple

import numpy as np

from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.geometry.orbits.orbit import GSO_RADIUS_KM
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256 import equations
from orbstat_xl.itu.s1256.constellation import Shell
from orbstat_xl.itu.s1256.search.cost import COST_PER_FORMULA_TERM
from orbstat_xl.itu.s1256.search.motion import MotionLimits
from orbstat_xl.itu.s1256.search.term_bounds import Interval, term_upper_bound

_MAX_TABLE_ENTRIES = 4e6
"""A larger table is never used. This limits one table to 32 MB."""

_WINDOW_GROWTH = 1.25
"""Each layer of a table has a window this much wider than the layer before. A smaller ratio gives
tighter bounds, and more layers to fill."""

_WINDOWS = np.array(sorted({int(_WINDOW_GROWTH**power) for power in range(-1, 80)}))
"""The number of bins on each side that a layer's bounds cover: 0 to 5, 7, 9, 11, 14 and so on."""

_MIN_GAP_TO_GSO = 1e-6  # This fraction of the GSO's radius keeps the width of a bin above 0.


class TaylorExpansion(NamedTuple):
    """Each satellite's cos γ in the children of some parent boxes, to the first order."""

    radius_km: Floats
    """The radius at the parent's centre. It broadcasts with `max_cos_change`."""
    cos_gamma_and_slopes: Floats
    """Four layers: cos γ at the parent's centre, and its slopes against the phase, ΔΩ and I_GSO.
    Each has a row for each parent and a column for each satellite. They may be overwritten."""
    factors: Floats
    """For each child, a row with the factors of those four layers: 1, and then its centre's offsets
    from the parent's centre, in radians."""
    max_cos_change: Floats
    """For each parent and satellite, the most by which cos γ in a child can differ from the value
    that the expansion gives at the child's centre."""

    def at_children(self, scale: float = 1.0) -> Floats:
        """Return `scale` times the expansion, with a column for each satellite.

        The rows are the first child of every parent, then the second child of each, and so on.
        """
        sums = (scale * self.factors) @ self.cos_gamma_and_slopes.reshape(4, -1)
        return sums.reshape(-1, self.max_cos_change.shape[1])


class UnprunedChildren(NamedTuple):
    """The child boxes whose upper bound exceeds a threshold."""

    child: Ints
    """Which of its parent's children each box is."""
    parent: Ints
    estimates: Floats
    """The approximate sum at each box's centre, in 1/km²."""
    upper_bounds: Floats
    """A sum that no geometry in the box exceeds, in 1/km²."""


class TermFormula:
    """Calculates the terms of a shell's satellites, and their upper bounds, from the equations.

    Parameters
    ----------
    shell
        The satellites.
    pattern
        Their antenna gain in dBi, against the off-nadir angle in degrees.
    global_bound
        A value that no term exceeds at any geometry, in 1/km².
    max_phase_change_rad
        The bounds hold while the phase is within this angle of a box's centre, in radians.
    """

    def __init__(
        self, shell: Shell, pattern: Profile, global_bound: float, max_phase_change_rad: float
    ) -> None:
        self.pattern = pattern
        self.shell_radii_km = shell.radii_km
        self._global_bound = global_bound
        self._max_phase_change_rad = max_phase_change_rad
        self.limits = MotionLimits.of_shell(shell)

    def radius_range_km(self, at_centre_km: Interval) -> Interval:
        """Return the range of a satellite's radius within a box, from its radius at the centre."""
        return self.limits.radius_range_km(at_centre_km, self._max_phase_change_rad)

    def upper_bound(self, radius_at_centre_km: Interval, cos_gamma: Interval) -> Floats:
        """Return a value in 1/km² that a term cannot exceed within a box.

        Over wide intervals, the highest gain and the shortest distance occur far apart, so their
        quotient can be above the global bound. The lower of the two is returned.

        γ is the angle at the Earth's centre between the satellite and the test point.
        """
        radius_km = self.radius_range_km(radius_at_centre_km)
        return np.minimum(term_upper_bound(self.pattern, radius_km, cos_gamma), self._global_bound)

    def unpruned_children(self, expansion: TaylorExpansion, threshold: float) -> UnprunedChildren:
        """Return the child boxes in which the sum can exceed `threshold`, in 1/km²."""
        radius_km, _, _, max_change = expansion
        cos_gamma = expansion.at_children().reshape(-1, *max_change.shape)
        cos_range = Interval(cos_gamma - max_change, cos_gamma + max_change)
        bounds = _sum_over_satellites(self.upper_bound(Interval(radius_km, radius_km), cos_range))

        child, parent = np.nonzero(bounds > threshold)
        kept_radius_km = radius_km[parent] if radius_km.ndim == 2 else radius_km
        terms = equations.pfd_term(self.pattern, kept_radius_km, cos_gamma[child, parent])
        return UnprunedChildren(child, parent, _sum_over_satellites(terms), bounds[child, parent])


class TermTable:
    """Looks up the terms of a shell's satellites, and their upper bounds, in a table.

    The table has rows of the radius, bins of cos γ, and layers. Layer 0 holds the terms. Each
    further layer holds the highest bound within a window of bins, which grows from layer to layer.
    The table is filled when it is first used.

    Parameters
    ----------
    formula
        The equations that fill the table.
    resolution_rad
        The approximate change of angle that one bin or one row spans, in radians.
    max_cos_change
        The largest change of cos γ within a box that will ever be looked up.
    has_radius_rows
        If false, one row covers all the radii of the shell.
    """

    def __init__(
        self,
        formula: TermFormula,
        resolution_rad: float,
        max_cos_change: float,
        has_radius_rows: bool,
    ) -> None:
        self._formula = formula
        min_km, max_km = formula.shell_radii_km
        # A term changes faster with γ for an orbit near the GSO, so the bins are narrower there.
        gap_to_gso = max(min_km / GSO_RADIUS_KM - 1, 1 - max_km / GSO_RADIUS_KM, _MIN_GAP_TO_GSO)
        self._bin_width = resolution_rad * min(gap_to_gso, 1)
        self._row_height_km = 2 * resolution_rad * max_km if has_radius_rows else max_km
        self._row_count = 1 + int((max_km - min_km) / self._row_height_km)

        widest_layer = np.searchsorted(_WINDOWS, max_cos_change / self._bin_width, "right")
        self._windows = _WINDOWS[: widest_layer + 1]
        # Spare bins at both ends hold the children of any parent, so that no index needs a check.
        # The last bin for a parent is so far behind the limb that its children see only zeros.
        reach = int(self._windows[-1]) + 1
        self._first_cos_gamma = 1 + reach * self._bin_width
        visible_bins = int((1 - equations.cos_gamma_at_limb(max_km)) / self._bin_width) + 1
        self._last_parent_cos_gamma = 1 - (visible_bins + 2 * reach) * self._bin_width
        self._bin_count = visible_bins + 4 * reach

        layer_count, layer_size = len(self._windows), self._row_count * self._bin_count
        fits = layer_count * layer_size < _MAX_TABLE_ENTRIES
        self.cost_to_fill = layer_size * (COST_PER_FORMULA_TERM + layer_count) if fits else np.inf
        """The cost that is still to be paid: 0 once it is filled, and infinite if it is too big."""

    def unpruned_children(self, expansion: TaylorExpansion, threshold: float) -> UnprunedChildren:
        """Return the child boxes in which the sum can exceed `threshold`, in 1/km²."""
        entries = self._entries
        radius_km, cos_gamma_and_slopes, _, max_change = expansion
        layer_offsets = self._layer_offsets.take((max_change / self._bin_width).astype(np.intp))
        offsets = layer_offsets
        if self._row_count > 1:
            min_km, _ = self._formula.shell_radii_km
            row = ((radius_km - min_km) / self._row_height_km).astype(np.intp)
            offsets = offsets + row * self._bin_count

        # All the children of a parent use the same layer and row. With those offsets taken into the
        # parent's cos γ, the expansion itself gives the flat index of each child's entry.
        at_parent = cos_gamma_and_slopes[0]
        np.maximum(at_parent, self._last_parent_cos_gamma, out=at_parent)
        at_parent -= self._first_cos_gamma + offsets * self._bin_width
        flat_index = expansion.at_children(scale=-1 / self._bin_width).astype(np.intp)
        bounds = _sum_over_satellites(entries.take(flat_index))

        kept = np.flatnonzero(bounds > threshold)
        child, parent = np.divmod(kept, len(max_change))
        index_in_layer_0 = flat_index.take(kept, axis=0) - layer_offsets.take(parent, axis=0)
        estimates = _sum_over_satellites(entries.take(index_in_layer_0))
        return UnprunedChildren(child, parent, estimates, bounds[kept])

    @functools.cached_property
    def _layer_offsets(self) -> Ints:
        """For each change of cos γ in whole bins: the flat index of the first layer to cover it."""
        layers = np.searchsorted(self._windows, np.arange(self._windows[-1]), "right")
        return layers * (self._row_count * self._bin_count)

    @functools.cached_property
    def _entries(self) -> Floats:
        """The filled table, with the axes layer, row and bin."""
        self.cost_to_fill = 0
        min_km, max_km = self._formula.shell_radii_km
        row_edges_km = min_km + self._row_height_km * np.arange(self._row_count + 1)[:, None]
        row_edges_km = np.minimum(row_edges_km, max_km)
        bin_edges = self._first_cos_gamma - self._bin_width * np.arange(self._bin_count + 1)
        bin_edges = np.minimum(bin_edges, 1)
        radius_km = Interval(row_edges_km[:-1], row_edges_km[1:])
        cos_gamma = Interval(bin_edges[1:], bin_edges[:-1])

        entries = np.empty((len(self._windows), self._row_count, self._bin_count))
        entries[0] = self._formula.upper_bound(radius_km, cos_gamma)
        for layer, shift in enumerate(np.diff(self._windows)):
            _widen_window(entries[layer], shift, out=entries[layer + 1])
        # A term is taken at the corner of its entry where the satellite is most likely hidden, so
        # that it does not lead the search to a geometry just behind the limb.
        entries[0] = equations.pfd_term(self._formula.pattern, radius_km.low, cos_gamma.low)
        return entries


def _sum_over_satellites(terms: Floats) -> Floats:
    """Return the sums along the last axis. A product with ones is faster than `sum` for that."""
    return terms @ np.ones(terms.shape[-1])


def _widen_window(bounds: Floats, shift: int, out: Floats) -> None:
    """Write into `out` the maximum of each bound and the two that are `shift` bins to its sides."""
    out[:, :shift] = bounds[:, :shift]
    np.maximum(bounds[:, shift:], bounds[:, :-shift], out=out[:, shift:])
    np.maximum(out[:, :-shift], bounds[:, shift:], out=out[:, :-shift])
