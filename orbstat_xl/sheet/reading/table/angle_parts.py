"""Finding the columns that hold an angle's minutes, its seconds or its hemisphere."""

from typing import Literal, NamedTuple

from orbstat_xl.sheet.reading.cells import Cell, as_text
from orbstat_xl.sheet.reading.grid import filled
from orbstat_xl.sheet.reading.messages import Severity
from orbstat_xl.sheet.reading.numbers import DIRECTIONS, compass_letter
from orbstat_xl.sheet.reading.spellings import is_understood, tokens, words
from orbstat_xl.sheet.reading.table.assignment import SAMPLE_ROWS, Assignment, FoundColumn
from orbstat_xl.sheet.reading.table.columns import LABEL, LABEL_WORDS, Column
from orbstat_xl.sheet.reading.table.headers import COMPASS_WORDS, read_header

Subdivision = Literal["minutes", "seconds"]

_SUBDIVISIONS: dict[str, Subdivision] = {"min": "minutes", "m": "minutes", "s": "seconds"}
_MAX_CODE_LENGTH = 2  # A hemisphere may be coded as "-1" or "+1".
_HEMISPHERE_HEADER_WORDS = COMPASS_WORDS | {"longitude", "latitude", "filler"}


class SubdivisionHeader(NamedTuple):
    """A header that is understood whole as the minutes or the seconds of an angle."""

    subdivision: Subdivision
    angle: Column | None
    """The angle that it names, as "Lat min" does, or None if it is only the unit."""


def hemisphere_letter(cell: Cell) -> str:
    """Return N, S, E or W for a cell that is a direction. "O" is taken as ouest or oeste."""
    if not isinstance(cell, str):
        return ""
    return "W" if cell.upper() == "O" else compass_letter(cell)


def find_hemispheres(assignment: Assignment) -> dict[int, str]:
    """Return "EW" or "NS" for each position that holds hemispheres."""
    kind = assignment.kind
    if kind.independent_rows and not assignment.layout.headers:
        return {}  # E and S are also the symbols of Spain and Sweden.
    axes = {position: _hemisphere_axis(assignment, position) for position in assignment.spare}
    possible = {column.compass for column in kind.columns} - {""}
    return {position: axis for position, axis in axes.items() if axis in possible}


def attach_hemispheres(assignment: Assignment, axes: dict[int, str]) -> None:
    """Attach each column of hemispheres to its coordinate. `axes` is "EW" or "NS" by position.

    The table is refused unless an axis has as many columns of hemispheres as of coordinates.
    """
    for axis in sorted(set(axes.values())):
        positions = [position for position in axes if axes[position] == axis]
        owners = [found for found in assignment.found if found.column.compass == axis]
        if len(owners) != len(positions):
            fault = "holds hemispheres that fit no column: give one for each coordinate."
            raise assignment.refusal(positions[0], fault)
        owners.sort(key=lambda found: found.position)
        for owner, position in zip(owners, positions, strict=True):
            owner.hemisphere = position
            _check_hemisphere_column(assignment, owner, position)


def find_subdivisions(assignment: Assignment) -> dict[int, SubdivisionHeader]:
    """Return the positions whose headers name minutes or seconds of arc."""
    headers = {
        position: _read_subdivision_header(assignment, position) for position in assignment.spare
    }
    return {position: header for position, header in headers.items() if header}


def attach_subdivisions(assignment: Assignment, headers: dict[int, SubdivisionHeader]) -> None:
    """Give each column of minutes or seconds to its angle. One that fits no angle stays spare.

    A column of minutes whose header names no angle is refused, unless there are several angles and
    each has such a column.
    """
    for position, (subdivision, angle) in headers.items():
        if angle:
            owners = [found for found in assignment.found if found.column is angle]
        else:
            owners = [found for found in assignment.found if found.position < position]
        # The nearest column to the left is preferred, and then the nearest to the right.
        owners.sort(key=lambda found: (found.position > position, abs(position - found.position)))
        if position in assignment.spare and owners and owners[0].column.unit == "deg":
            _attach(assignment, owners[0], subdivision, position)

    # A lone "min" may be a minimum, and a lone "m" a height, unless every angle has one.
    angles = [
        found for found in assignment.found if found.column.compass or found.minutes is not None
    ]
    all_have_minutes = len(angles) > 1 and all(found.minutes is not None for found in angles)
    for found in angles:
        if found.minutes is not None and not headers[found.minutes].angle and not all_have_minutes:
            fault = 'may hold minutes: name their angle, as in "Lat min".'
            raise assignment.refusal(found.minutes, fault)


def attach_under_merged_headers(assignment: Assignment) -> None:
    """Take the unheaded columns after each coordinate as its minutes and seconds, and warn.

    A name such as "Longitude" may span three columns, with nothing over the last two.

    If only some of the coordinates have such an unheaded column, the table is refused as ambiguous.
    """
    angles = [found for found in assignment.found if found.column.compass]
    steps: tuple[tuple[Subdivision, int], ...] = (("minutes", 1), ("seconds", 2))
    for subdivision, step in steps:
        fitting = [
            found
            for found in angles
            if len(found.positions) == step
            and found.position + step in assignment.spare
            and not words(assignment.texts[found.position + step])
            and assignment.may_hold_minutes(found.position + step)
        ]
        unheaded = [found for found in fitting if not assignment.texts[found.position + step]]
        if fitting and len(unheaded) == len(angles):
            for found in fitting:
                title = assignment.title(found.position + step)
                assignment.layout.report(Severity.WARNING, f"{title} was taken as {subdivision}.")
                _attach(assignment, found, subdivision, found.position + step)
        elif unheaded or (len(angles) > 1 and len(fitting) == len(angles)):
            fault = (
                f'may hold {subdivision}: head it "{subdivision}", or leave it out of the range.'
            )
            raise assignment.refusal((unheaded or fitting)[0].position + step, fault)


def _hemisphere_axis(assignment: Assignment, position: int) -> str:
    """Return "EW" or "NS" if a table's column holds hemisphere letters, and otherwise "".

    The column's cells decide, or else a header such as "E/W". A column that gives a coordinate's
    sign in another way, such as "+" and "-", is refused.
    """
    cells = filled(assignment.cells[position][:SAMPLE_ROWS])
    header, header_words = assignment.header_at(position), words(assignment.texts[position])
    is_label = header and header.column.quantity is None and header_words & LABEL_WORDS
    if is_label:
        return ""
    is_quantity = header is not None and header.column is not LABEL and header.is_whole
    letters = [hemisphere_letter(cell) for cell in cells]
    # "North" and "South" name the parts of an area, if they are in the first unassigned column and
    # that column has no header.
    opens_row = position == assignment.spare[0] and not header_words
    names_parts = opens_row and any(len(str(cell)) > 1 for cell in cells)
    for axis in ("EW", "NS"):
        mostly_letters = 2 * sum(letter in axis for letter in letters if letter) > len(cells)
        header_has_both = set(axis) <= {DIRECTIONS.get(word) for word in header_words}
        if (mostly_letters and not names_parts) or (header_has_both and not is_quantity):
            return axis
    _refuse_column_of_signs(assignment, position, cells)
    return ""


def _refuse_column_of_signs(assignment: Assignment, position: int, cells: list[Cell]) -> None:
    """Refuse a column that gives a coordinate's sign in some other way than by compass letters.

    Ignoring such a column would put points in the wrong hemisphere. `position` is the column's
    index in the table, and `cells` are its filled cells, which are already known not to be compass
    letters.
    """
    header_text = assignment.texts[position]
    header_words = words(header_text)
    has_coordinates = any(column.compass for column in assignment.kind.required_columns)
    # Dashes alone may stand for blanks, unless the header is empty or speaks of directions.
    holds_signs = set(cells) <= {"+", "-", "−"} and (header_words <= COMPASS_WORDS or "+" in cells)
    are_codes = all(len(as_text(cell)) <= _MAX_CODE_LENGTH for cell in cells)
    # A "Call sign" is no sign, and a "Direction" that reads "Uplink" is no hemisphere.
    are_unknown_words = is_understood(header_text) and not all(
        map(is_understood, map(as_text, cells))
    )
    is_headed_hemisphere = (
        "hemisphere" in header_words
        and header_words <= _HEMISPHERE_HEADER_WORDS
        and assignment.header_at(position) is None  # The header names no quantity.
        and (are_codes or are_unknown_words)
        and len(header_text) > 1  # "H" abbreviates hemisphere, but may also be an altitude.
    )
    if has_coordinates and (holds_signs or is_headed_hemisphere):
        fault = "holds signs: write E, W, N or S there, or put the sign on the number."
        raise assignment.refusal(position, fault)


def _check_hemisphere_column(assignment: Assignment, owner: FoundColumn, position: int) -> None:
    """Refuse an "O" that may be east, and warn of a header that is not understood."""
    header_tokens = tokens(assignment.texts[position])
    distinct_cells = set(assignment.cells[position])
    letters = {"O" if cell in ("O", "o") else hemisphere_letter(cell) for cell in distinct_cells}
    seen = letters | {token.text.upper() for token in header_tokens}
    if "O" in letters and ("W" in seen or "E" not in seen):
        raise assignment.refusal(position, 'has "O", which may be east or west: write E and W.')
    coordinate = "longitude" if owner.column.compass == "EW" else "latitude"
    expected = COMPASS_WORDS | {"filler", coordinate}
    is_understood = all(
        token.word in expected or token.text.upper() == "O" for token in header_tokens
    )
    if not is_understood or owner.header.is_reversed:
        assignment.layout.report(
            Severity.WARNING,
            f"{assignment.title(position)} was taken as the hemisphere of the {owner.column.name}.",
        )


def _read_subdivision_header(assignment: Assignment, position: int) -> SubdivisionHeader | None:
    """Read the header at a position as minutes or seconds, if it is that and no more.

    The result is None for any other header.
    """
    given, header = tokens(assignment.texts[position]), assignment.header_at(position)
    units = [token for token in given if token.unit]
    if len(units) != 1 or units[0].unit not in _SUBDIVISIONS:
        return None
    if header and units[0] not in header.extras:
        return None  # It is part of a name, as in a box's "Lon min", or it is a symbol.
    subdivision = _SUBDIVISIONS[units[0].unit]
    rest = [token.text for token in given if token is not units[0]]
    if not rest:
        return SubdivisionHeader(subdivision, None)
    angle = read_header(" ".join(rest), assignment.kind.columns)
    if angle is None or angle.column.unit != "deg":
        return None
    # "Gateway lat min" belongs to "Gateway lat deg", if that is the only latitude.
    headers = filter(None, map(assignment.header_at, assignment.spare))
    has_rival = any(other.column is angle.column and other.is_whole for other in headers)
    return SubdivisionHeader(subdivision, angle.column) if angle.is_whole or not has_rival else None


def _attach(
    assignment: Assignment, owner: FoundColumn, subdivision: Subdivision, position: int
) -> None:
    """Make a position the minutes or the seconds of an angle. Refuse it if it is out of order."""
    if subdivision == "minutes" and owner.minutes is None:
        owner.minutes = position
    elif subdivision == "seconds" and owner.minutes is not None and owner.seconds is None:
        owner.seconds = position
    else:
        fault = f"holds {subdivision} that fit no angle: order it as degrees, minutes, seconds."
        raise assignment.refusal(position, fault)
    assignment.spare.remove(position)
