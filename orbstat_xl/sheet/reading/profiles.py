"""Reading antenna patterns and pfd masks: tables of an angle and a level in dB."""

import numpy as np

from orbstat_xl.errors import OutOfRange, WrongKind, show
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.itu.antennas import OFF_AXIS
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.quantities import ANGLE, GAIN, VISIBLE_ELEVATION, Quantity
from orbstat_xl.itu.sa1156 import PFD
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.messages import Message, counted
from orbstat_xl.sheet.reading.numbers import to_number
from orbstat_xl.sheet.reading.peak_gain import peak_gain_in_title, take_peak_gain
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.table.columns import Column, TableKind
from orbstat_xl.sheet.reading.table.headers import read_header
from orbstat_xl.sheet.reading.table.layout import find_layout
from orbstat_xl.sheet.reading.table.parsed import ParsedTable, read_in_any_splitting, read_table
from orbstat_xl.sheet.reading.table.row_types import joined_text

MAX_ROWS = 20_000

_SAME_GAIN_DB = 0.05  # A stated peak gain may be rounded to a tenth of a dB.
_LEVEL_QUALIFIERS = "max copolar transmit downlink offaxis theta phi"
_RELATIVE_LEVEL = Quantity("dB", -300, 300)

_OFF_NADIR = Column(
    "off-nadir angle",
    OFF_AXIS._replace(low=-180, high=360),
    "offaxis | angle | theta | offaxis angle | offaxis phi | offaxis angle phi",
    symbols="α",
    qualifiers="offaxis theta",
)
_AROUND = Column(
    "angle around the axis",
    ANGLE,
    "phi | azimuth | angle phi | angle azimuth | angle plane",
    qualifiers="phi azimuth",
)
_GAIN = Column("gain", GAIN, "gain | copolar", "G g dbi", _LEVEL_QUALIFIERS)
_RELATIVE = Column(
    "relative gain",
    _RELATIVE_LEVEL,
    "relative | relative gain | gain gmax | gmax",
    qualifiers=f"peak gmax {_LEVEL_QUALIFIERS}",
)
_ATTENUATION = Column(
    "attenuation",
    _RELATIVE_LEVEL,
    "attenuation | attenuation gain | attenuation relative",
    qualifiers=_RELATIVE.qualifiers,
)

PATTERN = TableKind(
    (_OFF_NADIR, _GAIN),
    (_AROUND, _RELATIVE, _ATTENUATION),
    alternatives={_OFF_NADIR: (_AROUND,), _GAIN: (_RELATIVE, _ATTENUATION)},
)
MASK = TableKind(
    (
        Column(
            "elevation", VISIBLE_ELEVATION, "elevation | angle | elevation angle", "θ ε", "theta"
        ),
        Column("pfd", PFD, "pfd", qualifiers="max elevation downlink"),
    )
)


def read_mask(name: str, grid: Grid) -> Reading[Profile]:
    """Read a table of the pfd against the elevation."""

    def build(table: ParsedTable) -> Profile:
        elevations_deg, levels_db = map(table.numbers, MASK.default_order)
        return Profile(elevations_deg, levels_db)

    return read_table(name, grid, MASK, build, MAX_ROWS)


def read_pattern(name: str, grid: Grid) -> Reading[Profile]:
    """Read a table of the gain against the angle from the axis. A lone cell is a constant gain."""
    [(number, cells), *others] = grid.lines
    if not others and len(cells) == 1 and not {"\n", ";"} & set(str(cells[0])):
        gain_dbi = to_number(f"The gain in row {number} of {name}", cells[0], GAIN)
        note = Message.note(f"{name} is {show(gain_dbi)} dBi at every angle.")
        return Reading(Profile([0, 180], [gain_dbi, gain_dbi]), (note,))

    def read_cells(cells: Grid) -> tuple[ParsedTable, Profile]:
        peak_dbi, rest = take_peak_gain(name, cells)
        table = ParsedTable(find_layout(name, PATTERN, rest), MAX_ROWS)
        return table, _pattern(table, peak_dbi)

    return read_in_any_splitting(name, grid, PATTERN, read_cells, MAX_ROWS)


def _pattern(table: ParsedTable, peak_dbi: float | None) -> Profile:
    """Build the pattern. For several cuts through the beam, it is their envelope."""
    gains_dbi = _gains_dbi(table, peak_dbi)
    angles_deg, cut_angles_deg = _angles_deg(table)
    table.note(f"there are {counted(len(gains_dbi), 'row')}, up to {show(gains_dbi.max())} dBi.")

    # Negative angles, and those above 180°, are on the other side of the axis.
    signed_deg = np.where(angles_deg > 180, angles_deg - 360, angles_deg)
    sides = [signed_deg >= 0]
    if (signed_deg < 0).any():
        is_behind = (signed_deg == 180) & (angles_deg.max() > 180)  # It is on both sides of a turn.
        sides.append((signed_deg <= 0) | is_behind)
        table.warn("there are angles on both sides of the axis, and the greater gain was used.")
    cuts = [
        Profile(np.abs(signed_deg[rows]), gains_dbi[rows])
        for cut_angle_deg in np.unique(cut_angles_deg)
        for side in sides
        if (rows := side & (cut_angles_deg == cut_angle_deg)).any()
    ]
    if len(cuts) > 1:
        return _envelope(cuts)
    _check_repeated_angles(table, signed_deg)
    return cuts[0]


def _angles_deg(table: ParsedTable) -> tuple[Floats, Floats]:
    """Return each row's angle from the axis, and its angle around the axis."""
    if table.has(_AROUND) and not table.has(_OFF_NADIR):
        if words(table.header(_AROUND).text) & {"azimuth", "plane"}:
            raise table.missing(_OFF_NADIR)
        angles_deg = table.numbers(_AROUND)  # φ is the Recommendations' off-axis angle.
        assert _OFF_NADIR.quantity is not None
        _OFF_NADIR.quantity.check(f"An off-nadir angle of {table.name}", angles_deg)
    else:
        angles_deg = table.numbers(_OFF_NADIR)
    _require_full_turn(table, angles_deg)
    if not table.has(_AROUND, _OFF_NADIR):
        return angles_deg, np.zeros(len(angles_deg))
    table.warn(
        f"the envelope over {quote(table.header(_AROUND).text)} was used, which is the maximum "
        "gain at each off-nadir angle."
    )
    return angles_deg, table.numbers(_AROUND)


def _require_full_turn(table: ParsedTable, angles_deg: Floats) -> None:
    """Refuse an angle above 180° beside negative ones: a turn is counted one way or the other."""
    if angles_deg.max() > 180 and angles_deg.min() < 0:
        place = table.places[int(angles_deg.argmax())]
        raise OutOfRange(
            f"The off-nadir angle in {place} of {table.name} is {show(angles_deg.max())}: give "
            "angles from −180 to 180, or from 0 to 360."
        )


def _check_repeated_angles(table: ParsedTable, angles_deg: Floats) -> None:
    """Two rows at one angle are a step. Several patterns in one table would pass for steps."""
    distinct_deg, counts = np.unique(angles_deg, return_counts=True)
    if len(distinct_deg) > 1 and counts[0] > 1 and counts[-1] > 1 and counts.mean() >= 2:
        raise WrongKind(
            f"{table.name} lists each angle again, as several patterns would: keep one, or "
            'tell them apart in a column "Phi" to use their envelope.'
        )
    in_order = (np.diff(angles_deg) >= 0).all() or (np.diff(angles_deg) <= 0).all()
    if counts.max() > 2 or (counts.max() > 1 and not in_order):
        angle = show(distinct_deg[counts.argmax()])
        table.warn(f"the rows at {angle}° were taken as a step, in their order.")


def _gains_dbi(table: ParsedTable, peak_dbi: float | None) -> Floats:
    """Return the gains in dBi, from whichever kind of level the table has."""
    column = next(filter(table.has, PATTERN.choices_for(_GAIN)), _GAIN)
    levels = table.numbers(column)
    meaning = _meaning_of_gain(table, levels, peak_dbi) if column is _GAIN else column
    if meaning is _GAIN:
        if peak_dbi is not None and abs(peak_dbi - levels.max()) > _SAME_GAIN_DB:
            table.warn_unused("the peak gain was ignored, because the gains were read as dBi.")
        return levels

    relative_db = levels if meaning is _RELATIVE else -levels
    if (relative_db > 0).any():
        row = int(np.argmax(relative_db > 0))
        raise OutOfRange(
            f"The {meaning.name} in {table.places[row]} of {table.name} is {show(levels[row])}, "
            'which is above the peak: head a loss "Attenuation", and negative levels '
            '"Relative gain".'
        )
    return (_take_peak_from_title(table, meaning) if peak_dbi is None else peak_dbi) + relative_db


def _meaning_of_gain(table: ParsedTable, levels: Floats, peak_dbi: float | None) -> Column:
    """Tell what a column that is headed as a gain holds: dBi, relative gains or attenuations."""
    header = table.header(_GAIN)
    if header.units & {"dBi", "dBd"}:
        return _GAIN
    if "dBc" in header.units:
        return _RELATIVE
    # Levels that are counted from the peak reach 0 dB there, and have one sign.
    if levels.max() == 0 > levels.min():
        from_peak = _RELATIVE
    elif levels.min() == levels[0] == 0 < levels.max():
        from_peak = _ATTENUATION
    else:
        return _GAIN

    titles = [joined_text(cells) for _, cells in table.layout.prose]
    keys = (read_header(title, (from_peak,)) for title in titles)
    has_peak = peak_dbi is not None or any(
        peak_gain_in_title(table.name, title) is not None for title in titles
    )
    if has_peak or any(key and key.is_whole for key in keys):
        table.warn(f"the gains reach 0 dB, so they were taken as the {from_peak.name}.")
        return from_peak
    if not header.is_whole:
        raise WrongKind(
            f"{table.name} has the header {quote(header.text)} over levels that end at 0: "
            'head them "Gain (dBi)", "Relative gain" or "Attenuation".'
        )
    is_mentioned = any(words(title) & {"relative", "attenuation"} for title in titles)
    if header.units or is_mentioned:
        table.warn('the gains reach 0 dB, and were read as dBi. If not, add a cell "Peak gain".')
    return _GAIN


def _take_peak_from_title(table: ParsedTable, column: Column) -> float:
    """Return the peak gain that a longer title mentions, with a warning. Refuse if none does."""
    for line in table.layout.prose:
        title = joined_text(line[1])
        if (peak_dbi := peak_gain_in_title(table.name, title)) is not None:
            table.use_prose(line)
            table.warn(
                f"the peak gain was taken as {show(peak_dbi)} dBi from {quote(title)}. To confirm "
                f'it, write only "Peak gain: {show(peak_dbi)} dBi" in that cell.'
            )
            return peak_dbi
    raise WrongKind(
        f'{table.name} gives the {column.name}, which needs the peak gain: add a cell "Peak '
        'gain" to the range, with its dBi beside it, or give the gain in dBi.'
    )


def _envelope(cuts: list[Profile]) -> Profile:
    """Return the maximum of the cuts just before, on, and just after each angle that they list."""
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
    is_step = np.isfinite(levels_db) & (levels_db != on_db[:, None])
    kept = is_step | [False, True, False]
    return Profile(np.repeat(angles_deg, 3)[kept.ravel()], levels_db[kept])
