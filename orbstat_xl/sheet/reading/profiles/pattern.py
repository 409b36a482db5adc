"""Reading an antenna pattern: its angles, and the envelope if it has several cuts."""

import numpy as np

from orbstat_xl.errors import OutOfRange, WrongKind, show
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu import quantities
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.messages import Message, counted
from orbstat_xl.sheet.reading.numbers import to_number
from orbstat_xl.sheet.reading.profiles.columns import (
    AROUND_AXIS,
    MAX_ROWS,
    OFF_NADIR,
    OFF_NADIR_RANGE,
    PATTERN,
)
from orbstat_xl.sheet.reading.profiles.doubts import warn_of_mixed_curves, warn_of_other_angle
from orbstat_xl.sheet.reading.profiles.gains import read_gains_dbi
from orbstat_xl.sheet.reading.profiles.peak_gain import take_peak_gain
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.table.layout import find_layout
from orbstat_xl.sheet.reading.table.parsed import ParsedTable, read_in_any_splitting


def read_pattern(name: str, grid: Grid) -> Reading[Profile]:
    """Read a table of the gain against the angle from the axis. A lone cell is a constant gain."""
    [(number, cells), *others] = grid.lines
    has_several_rows = bool(others) or any(sign in str(cells[0]) for sign in "\n;")
    if len(cells) == 1 and not has_several_rows:
        gain_dbi = to_number(f"The gain in row {number} of {name}", cells[0], quantities.GAIN)
        note = Message.note(f"{name} is {show(gain_dbi)} dBi at every angle.")
        return Reading(Profile([0, 180], [gain_dbi, gain_dbi]), (note,))

    def read_cells(cells: Grid) -> tuple[ParsedTable, Profile]:
        peak_dbi, rest = take_peak_gain(name, cells)
        table = ParsedTable(find_layout(name, PATTERN, rest), MAX_ROWS)
        return table, _pattern(table, peak_dbi)

    return read_in_any_splitting(name, grid, PATTERN, read_cells, MAX_ROWS)


def _pattern(table: ParsedTable, peak_dbi: float | None) -> Profile:
    """Build the pattern from a table. For several cuts through the beam, it is their envelope.

    A cut is the gains on one side of the axis, at one angle around the axis. `peak_dbi` is the peak
    gain that the range states, if any, which turns relative gains into dBi.
    """
    gains_dbi = read_gains_dbi(table, peak_dbi)
    angles_deg, cut_angles_deg = _angles_deg(table)
    warn_of_other_angle(table, OFF_NADIR, "elevation")
    table.note(f"there are {counted(len(gains_dbi), 'row')}, up to {show(gains_dbi.max())} dBi.")

    # Negative angles, and those above 180°, are on the other side of the axis.
    signed_deg = np.where(angles_deg > 180, angles_deg - 360, angles_deg)
    sides = [signed_deg >= 0]
    if (signed_deg < 0).any():
        is_behind = (signed_deg == 180) & (angles_deg.max() > 180)  # It is on both sides of a turn.
        sides.append((signed_deg <= 0) | is_behind)
        table.warn("there are angles on both sides of the axis, and the greater gain was used.")
    cuts = []
    for cut_angle_deg in np.unique(cut_angles_deg):
        for is_on_side in sides:
            is_in_cut = is_on_side & (cut_angles_deg == cut_angle_deg)
            if is_in_cut.any():
                cuts.append(Profile(np.abs(signed_deg[is_in_cut]), gains_dbi[is_in_cut]))
    if len(cuts) > 1:
        return _envelope(cuts)
    _check_repeated_angles(table, signed_deg)
    warn_of_mixed_curves(table, signed_deg)
    return cuts[0]


def _angles_deg(table: ParsedTable) -> tuple[Floats, Floats]:
    """Return each row's angle from the axis, and its angle around the axis.

    If the table has only one column of angles, the angle around the axis is 0. A table whose only
    angle is headed as an azimuth or a plane is refused.
    """
    if table.has(AROUND_AXIS) and not table.has(OFF_NADIR):
        if words(table.header(AROUND_AXIS).text) & {"azimuth", "plane"}:
            raise table.missing(OFF_NADIR)
        angles_deg = table.numbers(AROUND_AXIS)  # φ is the Recommendations' off-axis angle.
        OFF_NADIR_RANGE.check(f"An off-nadir angle of {table.name}", angles_deg)
    else:
        angles_deg = table.numbers(OFF_NADIR)
    _require_one_turn(table, angles_deg)
    if not table.has(AROUND_AXIS, OFF_NADIR):
        return angles_deg, np.zeros(len(angles_deg))
    table.warn(
        f"the envelope over {quote(table.header(AROUND_AXIS).text)} was used, which is the maximum "
        "gain at each off-nadir angle."
    )
    return angles_deg, table.numbers(AROUND_AXIS)


def _require_one_turn(table: ParsedTable, angles_deg: Floats) -> None:
    """Refuse an angle above 180° beside negative ones: a turn is counted one way or the other."""
    if angles_deg.max() > 180 and angles_deg.min() < 0:
        place = table.places[int(angles_deg.argmax())]
        raise OutOfRange(
            f"The off-nadir angle in {place} of {table.name} is {show(angles_deg.max())}: give "
            "angles from −180 to 180, or from 0 to 360."
        )


def _check_repeated_angles(table: ParsedTable, angles_deg: Floats) -> None:
    """Refuse a table that repeats all its angles, and warn of an angle that is oddly repeated.

    Two neighbouring rows at one angle are a step in the pattern, and need no warning.
    """
    distinct_deg, counts = np.unique(angles_deg, return_counts=True)
    # Several patterns in one table repeat the lowest and highest angles, and have on average at
    # least two rows for each angle. A few steps in one pattern do not.
    repeats_both_ends = len(distinct_deg) > 1 and counts[0] > 1 and counts[-1] > 1
    if repeats_both_ends and counts.mean() >= 2:
        raise WrongKind(
            f"{table.name} lists each angle again, as several patterns would: keep one, or "
            'tell them apart in a column "Phi" to use their envelope.'
        )
    in_order = (np.diff(angles_deg) >= 0).all() or (np.diff(angles_deg) <= 0).all()
    if counts.max() > 2 or (counts.max() > 1 and not in_order):
        angle = show(distinct_deg[counts.argmax()])
        table.warn(f"the rows at {angle}° were taken as a step, in their order.")


def _envelope(cuts: list[Profile]) -> Profile:
    """Return the maximum of several patterns, at every angle that any of them lists.

    The maximum is taken just before, on, and just after each angle, so that steps are kept.
    """
    angles_deg = np.unique(np.concatenate([cut.angles_deg for cut in cuts]))
    before_db, on_db, after_db = np.full((3, len(angles_deg)), -np.inf)
    for cut in cuts:
        first_deg, last_deg = cut.angles_deg[[0, -1]]
        from_left_db = np.interp(-angles_deg, -cut.angles_deg[::-1], cut.levels_db[::-1])
        from_right_db = np.interp(angles_deg, cut.angles_deg, cut.levels_db)
        covered = (angles_deg >= first_deg) & (angles_deg <= last_deg)
        np.maximum(before_db, from_left_db, out=before_db, where=covered & (angles_deg > first_deg))
        np.maximum(after_db, from_right_db, out=after_db, where=covered & (angles_deg < last_deg))
        np.maximum(on_db, np.maximum(from_left_db, from_right_db), out=on_db, where=covered)
    levels_db = np.column_stack([before_db, on_db, after_db])
    kept = np.isfinite(levels_db) & (levels_db != on_db[:, None])  # the two sides of a step
    kept[:, 1] = True  # the level on the angle itself
    return Profile(np.repeat(angles_deg, 3)[kept.ravel()], levels_db[kept])
