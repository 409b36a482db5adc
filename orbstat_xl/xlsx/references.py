"""Where cells are, and how a formula's text points to them."""

import functools
import re
from typing import NamedTuple, TypeAlias

Place: TypeAlias = tuple[int, int]
"""A row and a column, from 1."""
Key: TypeAlias = tuple[str, Place]
"""A cell: its sheet's name and its place."""

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384

TEXT = r'"(?:[^"]|"")*"'
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([Ee][+-]?\d+)?")
_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?[1-9][0-9]*"
_CELL = _COLUMN + _ROW
_CELLS = rf"{_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW}"
TOKEN = re.compile(
    rf"""{TEXT} | \{{(?:{TEXT}|[^}}"])*\}} | \s+
    | (?:(?P<sheet>'(?:[^']|'')+'|(?!{_CELL}:)(?:\[[^\]]+\])?[\w.]*(?::[\w.]+)?)!)?
      (?: (?P<error>\#(?:N/A|DIV/0!|[A-Za-z_]+[!?]))(?:{_CELLS})?
        | (?P<cells>{_CELLS})(?![\w.(\[!?])(?P<spill>\#)?
        | (?P<word>(?:[^\W\d]|\\)[\w.\\?]*)(?![\w.\\?\[])(?P<opens>\()?
        | (?P<table>[\w.\\]*)(?P<columns>\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]) )
    | [0-9.]+(?:[Ee][+-]?[0-9]+)? | .""",
    re.VERBOSE | re.DOTALL,
)
"""One piece of a formula. Text, numbers, constant arrays and signs match no group."""


@functools.cache
def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


@functools.cache
def _column(letters: str) -> int:
    return 26 * _column(letters[:-1]) + ord(letters[-1].upper()) - 64 if letters else 0


def address(place: Place) -> str:
    """A place in the A1 style."""
    return f"{_letters(place[1])}{place[0]}"


def place_of(cell: str) -> Place:
    """From the A1 style. A part that is left out is 0."""
    letters = cell.rstrip("0123456789")
    return int(cell[len(letters) :] or 0), _column(letters.replace("$", ""))


class Area(NamedTuple):
    """A block of cells, with both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    @staticmethod
    @functools.lru_cache(maxsize=4096)
    def parse(cells: str) -> "Area":
        """From "A1", "A1:B2", "A:B" or "1:2"."""
        first, _, last = cells.partition(":")
        if not last:
            return Area(*place_of(first) * 2)
        (top, bottom), (left, right) = map(
            sorted, zip(place_of(first), place_of(last), strict=True)
        )
        return Area(top or 1, left or 1, bottom or LAST_ROW, right or LAST_COLUMN)

    @classmethod
    def at(cls, corner: Place, shape: tuple[int, int] = (1, 1)) -> "Area":
        """From its first cell, and its numbers of rows and of columns."""
        return cls(*corner, corner[0] + shape[0] - 1, corner[1] + shape[1] - 1)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self.bottom - self.top + 1, self.right - self.left + 1

    @property
    def size(self) -> int:
        """The number of cells."""
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)

    def places(self) -> list[Place]:
        """Its cells, row by row."""
        columns = range(self.left, self.right + 1)
        return [(row, column) for row in range(self.top, self.bottom + 1) for column in columns]

    def __str__(self) -> str:
        if self.shape[0] == LAST_ROW:
            return f"{_letters(self.left)}:{_letters(self.right)}"
        if self.shape[1] == LAST_COLUMN:
            return f"{self.top}:{self.bottom}"
        return address(self[:2]) + (f":{address(self[2:])}" if self.size > 1 else "")


class Reference(NamedTuple):
    """An area of a sheet."""

    sheet: str
    area: Area

    @property
    def corner(self) -> Key:
        """Its first cell."""
        return self.sheet, self.area[:2]

    def cells(self) -> list[Key]:
        """Its cells, row by row."""
        return [(self.sheet, place) for place in self.area.places()]

    def meets(self, other: "Reference") -> bool:
        """Whether the two have a cell in common."""
        (top, left, bottom, right), area = self.area, other.area
        in_rows = top <= area.bottom and area.top <= bottom
        return self.sheet == other.sheet and in_rows and left <= area.right and area.left <= right

    def __str__(self) -> str:
        return _spelt(self)


@functools.lru_cache(maxsize=4096)
def _spelt(reference: Reference) -> str:
    return f"{quoted(reference.sheet)}!{reference.area}"


def quoted(sheet: str) -> str:
    """A sheet's name as a formula may always spell it."""
    return "'" + sheet.replace("'", "''") + "'"


def unquoted(sheet: str) -> str:
    """A sheet's name, from a formula's spelling."""
    return sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet


def cell_name(key: Key) -> str:
    """A cell as a formula on another sheet would name it."""
    return f"{quoted(key[0])}!{address(key[1])}"


def moved(formula: str, origin: Place, target: Place) -> str:
    """A formula as it reads when copied to another cell. It wraps round at the sheet's edges."""

    def corner(text: str) -> str:
        row, column = place_of(text)
        fixed_column, fixed_row = text[0] == "$", text.rstrip("0123456789").endswith("$")
        if column and not fixed_column:
            column = (column + target[1] - origin[1] - 1) % LAST_COLUMN + 1
        if row and not fixed_row:
            row = (row + target[0] - origin[0] - 1) % LAST_ROW + 1
        letters = "$" * fixed_column + _letters(column) if column else ""
        return letters + (f"{'$' * fixed_row}{row}" if row else "")

    def piece(token: re.Match[str]) -> str:
        if not is_cells(token):
            return token[0]
        before = formula[token.start() : token.start("cells")]
        return before + ":".join(map(corner, token["cells"].split(":"))) + (token["spill"] or "")

    return TOKEN.sub(piece, formula)


@functools.lru_cache(maxsize=4096)
def reference_in(text: str) -> Reference | None:
    """What text like Sheet!$A$1:$B$2 points to, with the sheet as it is spelt there."""
    token = TOKEN.fullmatch(text.strip())
    if token and is_cells(token) and not token["spill"]:
        return Reference(unquoted(token["sheet"] or ""), Area.parse(token["cells"]))
    return None


def is_cells(token: re.Match[str]) -> bool:
    """Whether a token points into the grid. XYZ1 does not, so it is a name."""
    if not token["cells"]:
        return False
    area = Area.parse(token["cells"])
    return area.bottom <= LAST_ROW and area.right <= LAST_COLUMN
