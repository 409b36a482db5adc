"""Implicit intersection: where an ordinary formula wants one value, a range gives the cell in line.

The engine applies this rule to arrays too, and makes 2 of SUM({1,2,3}*2). So it is applied here,
and the engine is given array formulas only.
"""

from collections.abc import Iterator

from orbstat_xl.recalc.tree import DEFINED_NAME, Call, Group, Nodes, only, walk
from orbstat_xl.xlsx.references import Area, Place, Reference

# How each function takes its arguments, a letter for each. The last two letters repeat.
#   v  one value, as does every argument of a function that is not listed
#   r  a whole range, although a sum or a product written there is still of single values
#   a  an array: nothing inside is intersected
#   f  a range's first cell
#   p  whatever is wanted of the function's own result, since it passes the argument on
_TAKES = {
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
    "pp": "",
}
_LETTERS = {name: letters for letters, names in _TAKES.items() for name in names.split() or [""]}
_GIVE_RANGES = ("INDEX", "INDIRECT", "OFFSET", "XLOOKUP")
_MAKE_ARRAYS = ("FILTERXML", "INDIRECT", "MUNIT", "RANDARRAY", "REGEXEXTRACT", "SEQUENCE")
_JOINS = (":", " ")  # the signs that make one range of two


def intersect(nodes: Nodes, place: Place, wanted: str = "v") -> None:
    """Narrow, in place, each range that stands where one value is wanted."""
    if wanted == "a":
        return
    if any(isinstance(node, str) and node not in _JOINS for node in nodes):
        wanted = "v"
    for index, node in enumerate(nodes):
        if isinstance(node, str) or (isinstance(node, Reference) and node.area.size == 1):
            continue
        neighbours = nodes[max(index - 1, 0) : index + 2]
        own = "r" if any(each in _JOINS for each in neighbours) else wanted
        if isinstance(node, Reference) and own != "r":
            nodes[index] = in_line(node, place if own == "v" else node.area[:2])
        elif isinstance(node, Group | Call):
            for letter, argument in _lettered(node):
                intersect(argument, place, own if letter == "p" else letter)
            if own == "v" and _may_give_range(node):
                nodes[index] = Group("@", [[node]], "_xlfn.SINGLE(")
    if wanted == "v" and len(nodes) == 3 and nodes[1] in _JOINS:
        nodes[:] = [Group("@", [nodes[:]], "_xlfn.SINGLE(")]


def in_line(reference: Reference, place: Place) -> Reference | str:
    """The range's cell in the same row or column as `place`, or the error if there is none."""
    top, left, bottom, right = reference.area
    row, column = top if top == bottom else place[0], left if left == right else place[1]
    if top <= row <= bottom and left <= column <= right:
        return Reference(reference.sheet, Area(row, column, row, column))
    return "#VALUE!"


def is_single(nodes: Nodes) -> bool:
    """Whether an expression is sure to give one value. Its size need then not be asked for."""
    for node in walk(nodes):
        match node:
            case Reference():
                is_sure = node.area.size == 1
            case Group():
                letters = _LETTERS.get(node.name, "vv")
                is_sure = (
                    letters in ("vv", "rr", "vp", "vpp", "pp") and node.name not in _MAKE_ARRAYS
                )
            case _:
                is_sure = isinstance(node, str) and node[0] not in "{':"
        if not is_sure:
            return False
    return True


def may_need_array_entry(group: Group) -> bool:
    """Whether it is like SUMPRODUCT(IF(A1:A9>0,…)), where Excel intersects and Calc does not."""
    inside = (node for each in group.arguments for node in walk(each) if isinstance(node, Group))
    return group.name == "SUMPRODUCT" and any(
        _has_loose_range(node.arguments[0]) for node in inside if node.name in ("IF", "IFERROR")
    )


def _has_loose_range(nodes: Nodes) -> bool:
    return any(
        any(_has_loose_range(each) for letter, each in _lettered(node) if letter in "vp")
        if isinstance(node, Group)
        else isinstance(node, Reference) and node.area.size > 1
        for node in nodes
    )


def _lettered(group: Group | Call) -> Iterator[tuple[str, Nodes]]:
    letters = _LETTERS.get(group.name, "vv") if isinstance(group, Group) else "rr"
    return zip(letters + letters[-2:] * len(group.arguments), group.arguments, strict=False)


def _may_give_range(group: Group | Call) -> bool:
    node = only([group])
    if isinstance(node, Group) and node.name == "INDEX":
        return isinstance(only(node.arguments[0]), Reference)
    return isinstance(node, Group) and node.name in _GIVE_RANGES
