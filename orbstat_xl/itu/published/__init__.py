"""The tables that the Recommendations publish, which the templates show and the tests verify."""

import csv
from pathlib import Path
from typing import Any

from orbstat_xl.api import public
from orbstat_xl.errors import require_word

__all__ = ["read_columns", "read_table"]

_FOLDER = Path(__file__).parent


@public
def read_table(name: str) -> list[dict[str, Any]]:
    """Return the rows of a published table.

    Parameters
    ----------
    name
        The name of a CSV file in this package, without its extension, such as "s1257".

    Returns
    -------
    list of dict
        For each row, its values by column name. Numbers are floats, and an empty value is None.

    Raises
    ------
    WrongKind
        If there is no table of that name. The message lists the names.
    """
    paths = {path.stem: path for path in sorted(_FOLDER.glob("*.csv"))}
    lines = require_word("name", name, paths).read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [{column: _parse(text) for column, text in row.items()} for row in rows]


@public
def read_columns(name: str) -> dict[str, list[Any]]:
    """Return the columns of a published table.

    Parameters
    ----------
    name
        The name of a CSV file in this package, without its extension, such as "s1257".

    Returns
    -------
    dict of list
        For each column name, its values. Numbers are floats, and an empty value is None.

    Raises
    ------
    WrongKind
        If there is no table of that name. The message lists the names.
    """
    rows = read_table(name)
    return {column: [row[column] for row in rows] for column in rows[0]}


def _parse(text: str) -> float | str | None:
    """Return a field of a CSV file as a float if it is a number, or as None if it is empty."""
    try:
        return float(text)
    except ValueError:
        return text or None
