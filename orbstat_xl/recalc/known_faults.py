"""The uses of Excel's functions for which formulon 0.18 is known to give a wrong result."""

from orbstat_xl.recalc.argument_rules import ArgumentKind, ArgumentRule
from orbstat_xl.recalc.expression import Expression, Group, single_node
from orbstat_xl.recalc.signatures import is_single_value
from orbstat_xl.xlsx.references import Reference

_MAX_ARGUMENTS = 255


def _is_plain_range(argument: Expression) -> bool:
    return isinstance(single_node(argument), Reference)


def _is_cut_from_text(argument: Expression) -> bool:
    """Return whether an argument is TRIM(MID(…)), by which the templates unpack their numbers."""
    match single_node(argument):
        case Group("TRIM", [[Group("MID")]]):
            return True
    return False


_PLAIN_FORMAT = r'^(?:""[^""]*""|\\.|\[h+\]|E[+-]|(?i:General|AM/PM|[ymdhs]/?)|[-+0#.,%:;$()° ])*$'
_SEVERAL_VALUES = ArgumentKind(
    "of several values at once", "ROWS({0})*COLUMNS({0})>1", is_single_value
)
_ERROR_CRITERION = ArgumentKind("with an error as its criterion", 'LEFT({0})="#"')
_VALUE_ERROR = ArgumentKind("of #VALUE!, which may be a newer error", "ERROR.TYPE({0})=3")
_UNSORTED = ArgumentKind("of bins out of order", "TOCOL({0})<>SORT(UNIQUE(TOCOL({0})))")
_NAME = ArgumentKind(
    "of a name",
    r'REGEXTEST({0},"(^|!)(?!R[-\d[\]]*C[-\d[\]]*$)[^\W\d][\w.]*(\[.*)?$")>ISREF(INDIRECT({0}))',
)
_UNUSUAL_FORMAT = ArgumentKind("with an unusual format", f'NOT(REGEXTEST({{0}},"{_PLAIN_FORMAT}"))')
_AMBIGUOUS_DATE = ArgumentKind(
    "of a date whose reading depends on the country",
    r'REGEXTEST({0},"^ *(0?[1-9]|1[0-2])[-/](0?[1-9]|1[0-2])\b")',
    _is_cut_from_text,
)
_CALCULATED_RANGE = ArgumentKind("of a calculated range", "ISREF({0})", _is_plain_range)

KNOWN_FAULTS = (
    ArgumentRule(
        "CODE FVSCHEDULE INDIRECT LENB LOOKUP NPV SUBTOTAL SWITCH XNPV", [0], _SEVERAL_VALUES
    ),
    ArgumentRule("AGGREGATE WEEKNUM WORKDAY WORKDAY.INTL", [0, 1], _SEVERAL_VALUES),
    ArgumentRule("NETWORKDAYS NETWORKDAYS.INTL", [0, 1], _SEVERAL_VALUES),
    ArgumentRule("SERIESSUM", [0, 1, 2], _SEVERAL_VALUES),
    ArgumentRule("RANK RANK.AVG RANK.EQ", [0, 2], _SEVERAL_VALUES),
    ArgumentRule(
        "OFFSET REGEXEXTRACT REGEXREPLACE REGEXTEST Z.TEST ZTEST", range(1, 5), _SEVERAL_VALUES
    ),
    ArgumentRule("HLOOKUP MATCH T.TEST TTEST VLOOKUP XMATCH", [2, 3], _SEVERAL_VALUES),
    ArgumentRule("COUNTIF COUNTIFS SUMIF AVERAGEIF", range(1, _MAX_ARGUMENTS, 2), _ERROR_CRITERION),
    ArgumentRule("SUMIFS AVERAGEIFS MAXIFS MINIFS", range(2, _MAX_ARGUMENTS, 2), _ERROR_CRITERION),
    ArgumentRule("ERROR.TYPE", [0], _VALUE_ERROR),
    ArgumentRule("FREQUENCY", [1], _UNSORTED),
    ArgumentRule("INDIRECT", [0], _NAME),
    ArgumentRule("MMULT", [0, 1], ArgumentKind("of TRUE or FALSE", "ISLOGICAL({0})")),
    ArgumentRule("TEXT", [1], _UNUSUAL_FORMAT),
    ArgumentRule(
        "TEXTAFTER TEXTBEFORE", [5], ArgumentKind("with a blank to fall back on", "ISBLANK({0})")
    ),
    ArgumentRule("TEXTSPLIT", [1], ArgumentKind("with no separator for columns", '{0}=""')),
    ArgumentRule("DATEVALUE VALUE", [0], _AMBIGUOUS_DATE),
    ArgumentRule("SUBTOTAL", range(1, _MAX_ARGUMENTS), _CALCULATED_RANGE),
    ArgumentRule("AGGREGATE", [2], _CALCULATED_RANGE),
    ArgumentRule("WRAPCOLS WRAPROWS", [2], ArgumentKind("padded with an error", "ISERROR({0})")),
    ArgumentRule("VALUETOTEXT", [0], ArgumentKind("of an error", "ISERROR({0})")),
    ArgumentRule(
        "WRAPCOLS WRAPROWS", [0], ArgumentKind("of one value", "ROWS({0})*COLUMNS({0})=1")
    ),
    ArgumentRule("XLOOKUP XMATCH", [0], ArgumentKind("of a blank", "ISBLANK({0})")),
)
