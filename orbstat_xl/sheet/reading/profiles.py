"""Antenna patterns and pfd masks: an angle and a level in dB."""

import numpy as np

from orbstat_xl.errors import OutOfRange, WrongKind, show
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.antennas import OFF_AXIS
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.quantities import ANGLE, GAIN, VISIBLE_ELEVATION, Quantity
from orbstat_xl.itu.sa1156 import PFD
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.headers import Column
from orbstat_xl.sheet.reading.layout import Form
from orbstat_xl.sheet.reading.numbers import to_number
from orbstat_xl.sheet.reading.tables import Table, read_table

MAX_ROWS = 20_000

_ANGLES = "offaxis theta phi"
_OFF_NADIR = Column(
    "off-nadir angle",
    OFF_AXIS,
    "offaxis | angle | theta | offaxis angle | offaxis phi | offaxis angle phi",
    "α",
    "offaxis theta",
)
_AROUND = Column(
    "angle around the axis",
    ANGLE,
    "phi | azimuth | angle phi | angle azimuth | angle plane",
    also="phi azimuth",
)
_GAIN = Column("gain", GAIN, "gain | copolar", "G g dbi", f"max copolar {_ANGLES}")
_RELATIVE = Column(
    "relative gain",
    Quantity("dB", -300, 300),
    "relative | relative gain | gain gmax | gmax",
    also=f"peak max gmax copolar {_ANGLES}",
)
_ATTENUATION = _RELATIVE._replace(
    name="attenuation", words="attenuation | attenuation gain | attenuation relative"
)
_PEAK = Column(
    "peak gain", GAIN, "peak | peak gain | max gain | gmax | offaxis gain", also="gain gmax"
)
PATTERN = (_OFF_NADIR, _GAIN)
MASK = (
    Column("elevation", VISIBLE_ELEVATION, "elevation | angle | elevation angle", "θ ε", "theta"),
    Column("pfd", PFD, "pfd", also="max elevation"),
)


def read_mask(name: str, grid: Grid) -> Reading[Profile]:
    """The pfd against the elevation."""
    return read_table(name, grid, [Form(MASK)], lambda table: Profile(*map(table.numbers, MASK)))


def read_pattern(name: str, grid: Grid) -> Reading[Profile]:
    """The gain in dBi against the angle from the axis. A lone cell is the gain at every angle."""
    [(line, cells), *others] = grid.lines
    if not others and len(cells) == 1 and not {"\n", ";"} & set(str(cells[0])):
        gain = to_number(f"The gain in row {line} of {name}", cells[0], GAIN)
        return Reading(Profile([0, 180], [gain, gain]))
    form = Form(PATTERN, (_AROUND, _RELATIVE, _ATTENUATION), stated=_PEAK)
    return read_table(name, grid, [form], _pattern)


def _pattern(table: Table) -> Profile:
    gains = _gains_dbi(table, table.stated)
    around = np.zeros(len(gains))
    if table.has(_AROUND) and not table.has(_OFF_NADIR) and _is_phi(table):
        angles = table.numbers(_AROUND)  # the Recommendations' own symbol for the off-axis angle
        OFF_AXIS.check(f"An off-nadir angle of {table.name}", angles)
    else:
        angles = table.numbers(_OFF_NADIR)
        if table.has(_AROUND):
            around = table.numbers(_AROUND)
            table.note(
                f"the envelope over {quote(table.header(_AROUND).text)} is used: the greatest gain "
                "at each off-nadir angle, with the others set aside."
            )
    if (angles < 0).any():
        table.note("negative angles are the other side of the axis, and the greater gain is used.")
    cuts = [
        Profile(np.abs(angles[rows]), gains[rows])
        for turn in np.unique(around)
        for side in ((angles >= 0, angles <= 0) if (angles < 0).any() else (angles >= 0,))
        if (rows := side & (around == turn)).any()
    ]
    if len(cuts) == 1:
        _check_repeats(table, angles)
    return cuts[0] if len(cuts) == 1 else _envelope(cuts)


def _is_phi(table: Table) -> bool:
    return not table.words & {"azimuth", "plane"}


def _check_repeats(table: Table, angles: Floats) -> None:
    """Two rows at one angle are a step. Several patterns in one table would pass for steps."""
    values, counts = np.unique(angles, return_counts=True)
    if len(values) > 1 and counts[0] > 1 and counts[-1] > 1 and counts.mean() >= 2:
        raise WrongKind(
            f"{table.name} lists each angle again, as several patterns would: keep one, or "
            'tell them apart in a column "Phi" to use their envelope.'
        )
    in_order = (np.diff(angles) >= 0).all() or (np.diff(angles) <= 0).all()
    if counts.max() > 2 or (counts.max() > 1 and not in_order):
        table.note(
            f"the rows at {show(values[counts.argmax()])}° are taken as a step, in their order."
        )


def _meant_by_gain(table: Table, levels: Floats) -> Column:
    """What a column that is headed as a gain holds, unless its unit settles that."""
    header, reaches_zero = table.header(_GAIN), levels.max() == 0 > levels.min()
    if header.units & {"dBi", "dBd"}:
        return _GAIN
    if "attenuation" in table.title_words:
        return _ATTENUATION
    if "relative" in table.title_words or "dBc" in header.units:
        return _RELATIVE
    if reaches_zero and table.stated:
        table.note("the gains reach 0 dB, so they are taken as relative to the peak gain.")
        return _RELATIVE
    if not header.sure and (reaches_zero or levels.min() == levels[0] == 0 < levels.max()):
        raise WrongKind(
            f"{table.name} has the header {quote(header.text)} over levels that end at 0: "
            'head them "Gain (dBi)", "Relative gain" or "Attenuation".'
        )
    if reaches_zero and header.units:
        table.note('the gains reach 0 dB, and are taken as dBi: if not, add a "peak gain" cell.')
    return _GAIN


def _gains_dbi(table: Table, peak_dbi: float | None) -> Floats:
    column = next(filter(table.has, (_GAIN, _RELATIVE, _ATTENUATION)), _GAIN)
    levels = table.numbers(column)
    column = _meant_by_gain(table, levels) if column is _GAIN else column
    if column is _GAIN:
        if peak_dbi is not None:
            table.note("the peak gain is set aside, since the gains are taken as dBi.")
        return levels
    if peak_dbi is None:
        raise WrongKind(
            f'{table.name} gives the {column.name}, which needs the peak gain: add a cell "Peak '
            'gain" to the range, with its dBi beside it, or give the gain in dBi.'
        )
    relative = levels if column is _RELATIVE else -levels
    if (relative > 0).any():
        at = int(np.argmax(relative > 0))
        raise OutOfRange(
            f"The {column.name} in {table.places[at]} of {table.name} is {show(levels[at])}, which "
            'is above the peak: head a loss "Attenuation", and negative levels "Relative gain".'
        )
    return peak_dbi + relative


def _envelope(cuts: list[Profile]) -> Profile:
    """The greatest of the cuts just before, and just after, each angle that any of them lists."""
    angles = np.unique(np.concatenate([cut.angles_deg for cut in cuts]))
    before, after, on = np.full((3, len(angles)), -np.inf)
    for cut in cuts:
        x, y = cut.angles_deg, cut.levels_db
        left, right = np.interp(-angles, -x[::-1], y[::-1]), np.interp(angles, x, y)
        for best, level, covered in (
            (before, left, (angles > x[0]) & (angles <= x[-1])),
            (on, np.maximum(left, right), (angles >= x[0]) & (angles <= x[-1])),
            (after, right, (angles >= x[0]) & (angles < x[-1])),
        ):
            np.maximum(best, level, out=best, where=covered)
    levels = np.column_stack([before, on, after])
    kept = np.isfinite(levels) & (levels != on[:, None]) | [False, True, False]
    return Profile(np.repeat(angles, 3)[kept.ravel()], levels[kept])
