"""Whether each argument of Excel's functions takes one value, a range or an array.

A signature has one letter for each argument. Its last two letters repeat for any further ones.

v   One value. So is every argument of a function that is not listed here.
r   A whole range. An operation written there, as in SUM(A1:A3*2), still takes single values.
a   An array. Every range inside the argument is taken whole.
f   The first cell of a range.
p   Passed on as the function's result, and so whatever is wanted of that result.
"""

import itertools
from collections.abc import Iterator

from orbstat_xl.recalc.expression import (
    DEFINED_NAME,
    PARENTHESES,
    AddinCall,
    Expression,
    Group,
    walk,
)
from orbstat_xl.xlsx.references import Reference

ONE_VALUE, WHOLE_RANGE, ARRAY, FIRST_CELL, PASSED_ON = "v", "r", "a", "f", "p"

_FUNCTIONS_BY_SIGNATURE = {
    "rr": """AND AREAS AVEDEV AVERAGE AVERAGEA COLUMNS CONCAT COUNT COUNTA COUNTBLANK DAVERAGE
        DCOUNT DCOUNTA DEVSQ DGET DMAX DMIN DPRODUCT DSTDEV DSTDEVP DSUM DVAR DVARP GCD GEOMEAN
        HARMEAN IMPRODUCT IMSUM ISREF KURT LCM MAX MAXA MEDIAN MIN MINA MULTINOMIAL N OR PRODUCT
        ROWS SHEET SHEETS SKEW SKEW.P STDEV STDEV.P STDEV.S STDEVA STDEVP STDEVPA SUM SUMSQ T TYPE
        VAR VAR.P VAR.S VARA VARP VARPA XOR""",
    "aa": f"""{DEFINED_NAME} ARRAYTOTEXT BYCOL BYROW CHISQ.TEST CHITEST CHOOSECOLS CHOOSEROWS CORREL
        COVAR COVARIANCE.P COVARIANCE.S DROP EXPAND F.TEST FILTER FREQUENCY FTEST GROUPBY GROWTH
        HSTACK INTERCEPT LAMBDA LET LINEST LOGEST MAKEARRAY MAP MDETERM MINVERSE MMULT MODE
        MODE.MULT MODE.SNGL PEARSON PERCENTOF PIVOTBY REDUCE RSQ SCAN SLOPE SORT SORTBY STEYX
        SUMPRODUCT SUMX2MY2 SUMX2PY2 SUMXMY2 TAKE TOCOL TOROW TREND TRIMRANGE UNIQUE VSTACK WRAPCOLS
        WRAPROWS _TRO_ALL _TRO_LEADING _TRO_TRAILING""",
    "rvv": """COUNTIF LARGE OFFSET PERCENTILE PERCENTILE.EXC PERCENTILE.INC PERCENTRANK
        PERCENTRANK.EXC PERCENTRANK.INC QUARTILE QUARTILE.EXC QUARTILE.INC SMALL TRIMMEAN Z.TEST
        ZTEST""",
    "avv": "INDEX IRR MIRR",
    "aavv": "PROB T.TEST TTEST XIRR FORECAST.ETS.SEASONALITY FORECAST.ETS.STAT",
    "rv": "AVERAGEIF COUNTIFS SUMIF",
    "rrv": "AVERAGEIFS MAXIFS MINIFS SUMIFS",
    "rvrr": "TEXTJOIN",
    "vrr": "CELL FVSCHEDULE NPV SUBTOTAL XNPV",
    "vrvv": "MATCH RANK RANK.AVG RANK.EQ TEXTAFTER TEXTBEFORE",
    "vavv": "HLOOKUP VLOOKUP XMATCH",
    "vaa": "FORECAST FORECAST.LINEAR LOOKUP",
    "vaavv": "FORECAST.ETS FORECAST.ETS.CONFINT TEXTSPLIT XLOOKUP",
    "vvrr": "NETWORKDAYS WORKDAY",
    "vvvr": "NETWORKDAYS.INTL SERIESSUM WORKDAY.INTL",
    "vvaa": "AGGREGATE",
    "ff": "COLUMN ROW",
    "vpp": "CHOOSE IF",
    "vp": "IFERROR IFNA IFS",
}
_SIGNATURES = {PARENTHESES: "pp"} | {
    name: signature
    for signature, names in _FUNCTIONS_BY_SIGNATURE.items()
    for name in names.split()
}
_DEFAULT_SIGNATURE = "vv"
_ADDIN_SIGNATURE = "rr"

_SIGNATURES_THAT_KEEP_ONE_VALUE = ("vv", "rr", "vp", "vpp", "pp")
"""A function with one of these signatures gives one value if each argument is one value."""
_MAKE_ARRAYS = ("FILTERXML", "INDIRECT", "MUNIT", "RANDARRAY", "REGEXEXTRACT", "SEQUENCE")
"""The exceptions to that rule."""


def arguments_with_letters(call: Group | AddinCall) -> Iterator[tuple[str, Expression]]:
    """Yield each argument of a call, after the letter that the function's signature has for it."""
    if isinstance(call, AddinCall):
        signature = _ADDIN_SIGNATURE
    else:
        signature = _SIGNATURES.get(call.name, _DEFAULT_SIGNATURE)
    letters = itertools.chain(signature, itertools.cycle(signature[-2:]))
    return zip(letters, call.arguments, strict=False)


def is_single_value(expression: Expression) -> bool:
    """Return True if an expression is certain to give one value, and False if it may not."""
    for node in walk(expression):
        if isinstance(node, str):
            # These begin an array constant, a range of sheets, and the range operator.
            is_single = not node.startswith(("{", "'", ":"))
        elif isinstance(node, Reference):
            is_single = node.block.size == 1
        elif isinstance(node, Group):
            signature = _SIGNATURES.get(node.name, _DEFAULT_SIGNATURE)
            is_single = signature in _SIGNATURES_THAT_KEEP_ONE_VALUE
            is_single = is_single and node.name not in _MAKE_ARRAYS
        else:
            is_single = False
        if not is_single:
            return False
    return True
