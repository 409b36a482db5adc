"""The Recommendations' tables, which the templates show and the tests hold."""

import csv
from pathlib import Path
from typing import Any

_FOLDER = Path(__file__).parent


def read_table(name: str) -> list[dict[str, Any]]:
    """The rows by column name, with numbers as floats and blanks as None. `#` starts a comment."""
    lines = (_FOLDER / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [{key: _value(text) for key, text in row.items()} for row in rows]


def read_columns(name: str) -> dict[str, list[Any]]:
    """The same table, as a list of values for each column."""
    rows = read_table(name)
    return {key: [row[key] for row in rows] for key in rows[0]}


def _value(text: str) -> float | str | None:
    try:
        return float(text)
    except ValueError:
        return text or None
