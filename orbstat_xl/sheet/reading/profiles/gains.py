"""Reading the levels of an antenna pattern as dBi, also from relative gains or attenuations."""

import numpy as np

from orbstat_xl.errors import OutOfRange, WrongKind, show
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.profiles.columns import (
    ATTENUATION,
    GAIN,
    PATTERN,
    RELATIVE_GAIN,
)
from orbstat_xl.sheet.reading.profiles.peak_gain import peak_gain_in_title
from orbstat_xl.sheet.reading.spellings import words
from orbstat_xl.sheet.reading.table.columns import Column
from orbstat_xl.sheet.reading.table.headers import read_header
from orbstat_xl.sheet.reading.table.parsed import ParsedTable
from orbstat_xl.sheet.reading.table.row_types import joined_text

_DEEP_FALL_DB = 20  # An antenna whose gain falls by so much seldom has a peak of only 0 dBi.
_SAME_GAIN_DB = 0.05  # A stated peak gain may be rounded to a tenth of a dB.


def read_gains_dbi(table: ParsedTable, peak_dbi: float | None) -> Floats:
    """Return the gain of each record in dBi, from whichever kind of level the table has.

    `peak_dbi` is the peak gain that a cell of the range states, if one does.

    A relative gain or an attenuation that would put the gain above the peak is refused.
    """
    column = table.first_of(PATTERN.choices_for(GAIN)) or GAIN
    levels = table.numbers(column)
    meaning = _meaning_of_gain(table, levels, peak_dbi) if column is GAIN else column
    if meaning is GAIN:
        if peak_dbi is not None and abs(peak_dbi - levels.max()) > _SAME_GAIN_DB:
            table.warn_unused("the peak gain was ignored, because the gains were read as dBi.")
        return levels

    relative_db = levels if meaning is RELATIVE_GAIN else -levels
    if (relative_db > 0).any():
        row = int(np.argmax(relative_db > 0))
        raise OutOfRange(
            f"The {meaning.name} in {table.places[row]} of {table.name} is {show(levels[row])}, "
            'which is above the peak: head a loss "Attenuation", and negative levels '
            '"Relative gain".'
        )
    if peak_dbi is None:
        peak_dbi = _take_peak_from_title(table, meaning)
    return peak_dbi + relative_db


def _meaning_of_gain(table: ParsedTable, levels: Floats, peak_dbi: float | None) -> Column:
    """Return what a column that is headed "Gain" holds: GAIN, RELATIVE_GAIN or ATTENUATION.

    It holds dBi, unless it reaches 0 dB at one end and the range also states a peak gain.

    A unit of dBi, dBd or dBc in the header decides first. A title that names the relative gain or
    the attenuation counts as a stated peak does. With neither, levels that end at 0 dB are refused
    if the header is only partly understood.
    """
    header = table.header(GAIN)
    titles = [joined_text(cells) for _, cells in table.layout.prose]
    relative_titles = [title for title in titles if words(title) & {"relative", "attenuation"}]
    if header.units & {"dBi", "dBd"}:
        _warn_of_relative_title(table, levels, relative_titles)
        return GAIN
    if "dBc" in header.units:
        return RELATIVE_GAIN
    # Levels that are counted from the peak reach 0 dB there, and have one sign.
    if levels.max() == 0 > levels.min():
        from_peak = RELATIVE_GAIN
    elif levels.min() == levels[0] == 0 < levels.max():
        from_peak = ATTENUATION
    else:
        _warn_of_relative_title(table, levels, relative_titles)
        if not header.units and levels.max() == 1 and 0 <= levels.min() < 1:
            table.warn("the gains run from 1 towards 0 as ratios do, but they were read as dBi.")
        return GAIN

    titles_as_headers = (read_header(title, (from_peak,)) for title in titles)
    is_named_by_title = any(title and title.is_whole for title in titles_as_headers)
    has_peak = peak_dbi is not None or any(
        peak_gain_in_title(table.name, title) is not None for title in titles
    )
    if has_peak or is_named_by_title:
        table.warn(f"the gains reach 0 dB, so they were taken as the {from_peak.name}.")
        return from_peak
    if not header.is_whole:
        raise WrongKind(
            f"{table.name} has the header {quote(header.text)} over levels that end at 0: "
            'head them "Gain (dBi)", "Relative gain" or "Attenuation".'
        )
    is_directional = bool(header.text) and levels.min() <= -_DEEP_FALL_DB
    if header.units or relative_titles or is_directional:
        table.warn('the gains reach 0 dB, and were read as dBi. If not, add a cell "Peak gain".')
    return GAIN


def _warn_of_relative_title(table: ParsedTable, levels: Floats, titles: list[str]) -> None:
    """Warn if gains are read as dBi although none is above 0 dB and a text calls them relative.

    `titles` are the titles and footnotes that mention a relative gain or an attenuation.
    """
    if titles and levels.max() <= 0:
        table.warn_unused(
            f"{quote(titles[0])} was ignored, and the gains were read as dBi. If they are "
            'relative, head them "Relative gain", and add a cell "Peak gain".'
        )


def _take_peak_from_title(table: ParsedTable, column: Column) -> float:
    """Return the peak gain in dBi that a table's title or footnote mentions, with a warning.

    This is for a table with no cell that gives only the peak gain. It is refused if no such text
    mentions one either.
    """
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
