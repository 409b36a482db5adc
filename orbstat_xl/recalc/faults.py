"""What formulon 0.18 is known to get wrong, with no error or with one that IFERROR would hide.

Most faults show only for some values, so each has a test, which the engine itself works out.
"""

from collections.abc import Callable
from typing import NamedTuple

from orbstat_xl.recalc.intersection import is_single
from orbstat_xl.recalc.tree import Group, Nodes, only
from orbstat_xl.xlsx.references import Reference


class Fault(NamedTuple):
    """A way of using some functions."""

    functions: str
    positions: slice
    """The arguments that are tested."""
    test: str
    """A formula that is TRUE, anywhere, if the argument {0} brings the fault on."""
    what: str
    spares: Callable[[Nodes], bool] = lambda _: False
    """Whether an argument is harmless on the face of it, and needs no test."""


def _is_plain_range(nodes: Nodes) -> bool:
    return isinstance(only(nodes), Reference)


def _is_cut_from_text(nodes: Nodes) -> bool:
    """The templates unpack thousands of numbers in this way, and a test of each would be slow."""
    match only(nodes):
        case Group("TRIM", [[Group("MID")]]):
            return True
    return False


def _at(start: int, stop: int | None = None, step: int = 1) -> slice:
    return slice(start, stop or start + 1, step)


_SEVERAL = "ROWS({0})*COLUMNS({0})>1", "of several values at once", is_single
_ERROR_TEXT = 'LEFT({0})="#"', "with an error as its criterion"
_PLAIN_FORMAT = r'^(?:""[^""]*""|\\.|\[h+\]|E[+-]|(?i:General|AM/PM|[ymdhs]/?)|[-+0#.,%:;$()° ])*$'

FORMULON_FAULTS = (
    Fault("CODE FVSCHEDULE INDIRECT LENB LOOKUP NPV SUBTOTAL SWITCH XNPV", _at(0), *_SEVERAL),
    Fault("AGGREGATE WEEKNUM WORKDAY WORKDAY.INTL", _at(0, 2), *_SEVERAL),
    Fault("NETWORKDAYS NETWORKDAYS.INTL", _at(0, 2), *_SEVERAL),
    Fault("SERIESSUM", _at(0, 3), *_SEVERAL),
    Fault("RANK RANK.AVG RANK.EQ", _at(0, 3, 2), *_SEVERAL),
    Fault("OFFSET REGEXEXTRACT REGEXREPLACE REGEXTEST Z.TEST ZTEST", _at(1, 5), *_SEVERAL),
    Fault("HLOOKUP MATCH T.TEST TTEST VLOOKUP XMATCH", _at(2, 4), *_SEVERAL),
    Fault("COUNTIF COUNTIFS SUMIF AVERAGEIF", _at(1, 255, 2), *_ERROR_TEXT),
    Fault("SUMIFS AVERAGEIFS MAXIFS MINIFS", _at(2, 255, 2), *_ERROR_TEXT),
    Fault("ERROR.TYPE", _at(0), "ERROR.TYPE({0})=3", "of #VALUE!, which may be a newer error"),
    Fault("FREQUENCY", _at(1), "TOCOL({0})<>SORT(UNIQUE(TOCOL({0})))", "of bins out of order"),
    Fault(
        "INDIRECT",
        _at(0),
        r'REGEXTEST({0},"(^|!)(?!R[-\d[\]]*C[-\d[\]]*$)[^\W\d][\w.]*(\[.*)?$")>ISREF(INDIRECT({0}))',
        "of a name",
    ),
    Fault("MMULT", _at(0, 2), "ISLOGICAL({0})", "of TRUE or FALSE"),
    Fault("TEXT", _at(1), f'NOT(REGEXTEST({{0}},"{_PLAIN_FORMAT}"))', "with an unusual format"),
    Fault("TEXTAFTER TEXTBEFORE", _at(5), "ISBLANK({0})", "with a blank to fall back on"),
    Fault("TEXTSPLIT", _at(1), '{0}=""', "with no separator for columns"),
    Fault(
        "DATEVALUE VALUE",
        _at(0),
        r'REGEXTEST({0},"^ *(0?[1-9]|1[0-2])[-/](0?[1-9]|1[0-2])\b")',
        "of a date whose reading depends on the country",
        _is_cut_from_text,
    ),
    Fault("SUBTOTAL", _at(1, 255), "ISREF({0})", "of a calculated range", _is_plain_range),
    Fault("AGGREGATE", _at(2), "ISREF({0})", "of a calculated range", _is_plain_range),
    Fault("WRAPCOLS WRAPROWS", _at(2), "ISERROR({0})", "padded with an error"),
    Fault("VALUETOTEXT", _at(0), "ISERROR({0})", "of an error"),
    Fault("WRAPCOLS WRAPROWS", _at(0), "ROWS({0})*COLUMNS({0})=1", "of one value"),
    Fault("XLOOKUP XMATCH", _at(0), "ISBLANK({0})", "of a blank"),
)
