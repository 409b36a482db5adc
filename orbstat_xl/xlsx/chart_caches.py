"""Storing in each chart the values of the cells that it plots.

A chart names its cells by a formula, and may hold a cache of their values beside it. Excel's
Protected View and file previews do not calculate, so they can draw a chart only from its cache.
"""

import html
import re
from collections.abc import Mapping

from orbstat_xl.xlsx.cell_values import CellValue, exact_digits
from orbstat_xl.xlsx.formula_tokens import FormulaToken, tokenise
from orbstat_xl.xlsx.references import CellKey, Reference
from orbstat_xl.xlsx.workbook import Workbook
from orbstat_xl.xlsx.xml_text import escape_text

_CHART_PART = re.compile(r"xl/charts/[^/]+\.xml", re.IGNORECASE)
_DATA_SOURCE = re.compile(
    r"""
    (?P<before_cache>
        <(?P<prefix>(?:\w+:)?)(?P<kind>num|str)Ref(?:\s[^<>]*)?>\s*
        <(?P=prefix)f(?:\s[^<>]*)?>(?P<formula>[^<]+)</(?P=prefix)f>\s* )
    (?P<cache><(?P=prefix)(?P=kind)Cache\b[^<>]*?(?:/>|>.*?</(?P=prefix)(?P=kind)Cache>))?
    """,
    re.VERBOSE | re.DOTALL,
)
"""A source of numbers (numRef) or of texts (strRef) in a chart, with its cache if it has one."""
_FORMAT_CODE = re.compile(r"<(?:\w+:)?formatCode>([^<]*)<")
_PLOTS_ONLY_VISIBLE_CELLS = re.compile(r"""plotVisOnly(?:\s+val=["'](?:1|true)["'])?\s*/?>""")


def charts_with_caches(
    parts: Mapping[str, bytes],
    book: Workbook,
    values: Mapping[CellKey, CellValue],
    values_have_changed: bool,
) -> dict[str, bytes]:
    """Return the chart parts of a workbook, with caches of these values. No other byte changes.

    Some caches cannot be rebuilt here, such as that of a name defined with OFFSET. Such a cache is
    removed if `values_have_changed` since the file was saved, so that no chart shows old values.
    """
    charts = {}
    for name in filter(_CHART_PART.fullmatch, parts):
        xml = parts[name].decode()
        skips_hidden = bool(_PLOTS_ONLY_VISIBLE_CELLS.search(xml))
        writer = _CacheWriter(book, values, values_have_changed, skips_hidden)
        charts[name] = _DATA_SOURCE.sub(writer.with_new_cache, xml).encode()
    return charts


class _CacheWriter:
    """The writer of the caches of one chart."""

    def __init__(
        self,
        book: Workbook,
        values: Mapping[CellKey, CellValue],
        values_have_changed: bool,
        skips_hidden: bool,
    ) -> None:
        self._book, self._values = book, values
        self._values_have_changed, self._skips_hidden = values_have_changed, skips_hidden

    def with_new_cache(self, source: re.Match[str]) -> str:
        """Return the XML of one data source of a chart, with its cache rebuilt, kept or removed.

        `source` is a match of _DATA_SOURCE. Normally it gets a cache of the present values. A
        source that refers to another workbook is returned unchanged. If the cache cannot be
        rebuilt, it is removed when the workbook's values have changed, because it may be out of
        date. Otherwise it is kept.
        """
        tokens = tokenise(html.unescape(source["formula"]))
        if any(token.is_in_other_workbook for token in tokens):
            return source[0]
        cells = self._plotted_cells(tokens)
        # The cache cannot be rebuilt in two cases. If `cells` is None, the formula does not name
        # plain rows or columns of cells: it uses OFFSET, for example. And a label that is a
        # formatted number, such as "May 2026", needs the number formats of a spreadsheet program.
        if cells is None or (
            source["kind"] == "str" and any(map(self._is_formatted_number, cells))
        ):
            return source["before_cache"] if self._values_have_changed else source[0]
        return source["before_cache"] + self._cache_xml(source, cells)

    def _plotted_cells(self, tokens: list[FormulaToken]) -> list[CellKey] | None:
        """Return the cells that a chart's formula names, in order, or None if they are not known.

        The formula may be a range, a defined name, or several of these in parentheses.

        The result is None for any other formula, and for a range with several rows and several
        columns. Hidden cells are left out if the chart plots only visible cells.
        """
        cells = []
        for token in tokens:
            if token.kind == "space" or token.text in ("(", ",", ")"):
                continue
            reference = self._range_of(token)
            if reference is None or min(reference.block.shape) > 1:
                return None
            cells += reference.cells()
        return [cell for cell in cells if not (self._skips_hidden and self._is_hidden(cell))]

    def _range_of(self, token: FormulaToken) -> Reference | None:
        """Return the range that a token names, directly or by a defined name, or else None."""
        if token.kind == "name":
            return self._book.reference(self._book.definition(token.sheet, token.body))
        return self._book.reference(token.text)

    def _is_hidden(self, cell: CellKey) -> bool:
        name, (row, column) = cell
        sheet = self._book.sheet(name)
        return row in sheet.hidden_rows or column in sheet.hidden_columns

    def _number_format(self, cell: CellKey) -> str:
        name, position = cell
        return self._book.sheet(name).number_formats.get(position, "General")

    def _is_formatted_number(self, cell: CellKey) -> bool:
        return isinstance(self._values.get(cell), float) and self._number_format(cell) != "General"

    def _cache_xml(self, source: re.Match[str], cells: list[CellKey]) -> str:
        """Return the cache of some cells. Each point has its index, so a gap stays a gap."""
        prefix, is_numeric = source["prefix"], source["kind"] == "num"
        elements = []
        if is_numeric:
            old_code = _FORMAT_CODE.search(source["cache"] or "")
            first_format = self._number_format(cells[0]) if cells else "General"
            code = old_code[1] if old_code else escape_text(first_format)
            elements.append(f"<{prefix}formatCode>{code}</{prefix}formatCode>")
        elements.append(f'<{prefix}ptCount val="{len(cells)}"/>')
        for index, cell in enumerate(cells):
            if text := _point_text(self._values.get(cell), is_numeric):
                value_element = f"<{prefix}v>{text}</{prefix}v>"
                elements.append(f'<{prefix}pt idx="{index}">{value_element}</{prefix}pt>')
        tag = f"{prefix}{source['kind']}Cache"
        return f"<{tag}>{''.join(elements)}</{tag}>"


def _point_text(value: CellValue, is_numeric: bool) -> str:
    """Return a value as the XML text of a point, or "" if the cache leaves the point out.

    A cache of numbers holds only numbers. No cache holds a blank or an error.
    """
    if isinstance(value, float):
        return exact_digits(value) if is_numeric else f"{value:.15g}"
    if is_numeric or not isinstance(value, str | bool):
        return ""
    return escape_text(value) if isinstance(value, str) else str(value).upper()
