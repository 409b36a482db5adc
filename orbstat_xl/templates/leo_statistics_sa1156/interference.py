"""The page of LeoStatisticsSA1156 for one direction of interference (Annex 2).

The station's power only shifts the levels. So the distribution is calculated at 0 dBW, and plain
formulas add the power. A change of the power or of the limit then repeats no integration.
"""

from collections.abc import Mapping
from typing import NamedTuple

from orbstat_xl.itu.quantities import PERCENT, POWER
from orbstat_xl.itu.sa1156 import LEAST_PERCENT, LEVEL
from orbstat_xl.templates.kit import (
    AfterSearch,
    Axis,
    Book,
    Curve,
    Look,
    Page,
    Verdict,
    add_chart,
    call,
    level_line,
    mark,
    orb_check,
)
from orbstat_xl.templates.leo_statistics_sa1156.directions import (
    EDITION,
    FS_TO_LEO,
    InterferenceDirection,
)

_ACCURACY = 0.01
"""The relative accuracy of the time above a level. A PASS needs at least this margin."""
_BELOW_ALL_LEVELS = str(LEVEL.low)
"""A level in dBW that is exceeded whenever the satellite is visible, as formula text."""
_CURVE_POINTS = 91
_CHART_MINIMUM_PERCENT = f"{LEAST_PERCENT / 10:f}"
"""The bottom of the chart's logarithmic axis, as formula text. Smaller values are drawn there."""
_ALWAYS_COVERS = (
    "The percentage is a long-term average over all time, not only while the satellite is "
    "visible. The ground track is assumed not to repeat. The path is in free space, and "
    "refraction is ignored. Only this one level is judged, so check a long-term and a short-term "
    "criterion separately."
)


class _PageInputs(NamedTuple):
    """The inputs of one direction's page as formula text, and the calls at 0 dBW that take them."""

    direction: InterferenceDirection
    limit_dbw: str
    limit_percent: str
    power_dbw: str
    """The station's power as a number. It is 0 for LEO to FS, where the mask sets the level."""
    station_and_orbit: list[str]
    options: list[str]
    """The arguments that come after `output`."""

    def time_above(self, level: str, output: str = "exceed") -> tuple[str, ...]:
        """Return the name and the arguments of the call for the time above a level at 0 dBW."""
        function = self.direction.percent_function
        return function, level, *self.station_and_orbit, f'"{output}"', *self.options

    def level_exceeded(self, percent: str) -> str:
        """Return formula text for the level at 0 dBW that is exceeded so long, or for "none"."""
        level = call(self.direction.level_function, percent, *self.station_and_orbit, *self.options)
        return f'_xlfn.IFNA({level},"none")'

    def at_power(self, level: str) -> str:
        """Return formula text for a cell's level at 0 dBW plus the power. "none" stays "none"."""
        return f"IF(ISNUMBER({level}),{level}+{self.power_dbw},{level})"


class _LevelRange(NamedTuple):
    """The working cells with the range of the interference at 0 dBW."""

    visible_percent: str
    peak_dbw: str
    floor_dbw: str
    """The level that is exceeded for 99.9% of the time that the satellite is visible."""


def write_interference_page(book: Book, direction: InterferenceDirection) -> Page:
    """Write the page for one direction, and return it."""
    texts = direction.sheet, direction.title, direction.note, f"{EDITION}, Annex 2"
    page = Page(book, *texts, answers=1, has_remark=True)
    page.name_table("sat_pattern", "the sheet Pattern")
    page.name_table("mask", "the sheet Mask")
    inputs = _write_inputs(page, direction)
    _check_inputs(page, inputs)
    with page.under(page.status.for_searches):
        level_range = _calculate_range(page, inputs)
        levels, curves = _calculate_curves(page, inputs, level_range)
    _write_time_above_limit(page, inputs)
    _write_margin(page, inputs)
    _write_range(page, inputs, level_range)
    _draw_distribution(page, inputs, levels, curves)
    return page


def _write_inputs(page: Page, direction: InterferenceDirection) -> _PageInputs:
    """Write the input cells of the station, the satellite and the limit."""
    prefix, function = direction.prefix, direction.percent_function
    page.inputs("Fixed station", "left")
    station = page.arguments(function, prefix, **direction.station)
    power_dbw = "0"
    if direction is FS_TO_LEO:
        power_dbw = page.number(page.input("up_power_dbw", "Power into the antenna", 0, POWER))
        station.append("0")
    antenna = page.argument(
        function, "antenna", "F699", "Pattern of its antenna", f"{prefix}antenna"
    )

    page.inputs("Satellite", "right")
    orbit = page.arguments(function, prefix, altitude_km=800, inclination_deg=90)

    page.inputs("Your limit", "right")
    limit_dbw = page.input(
        f"{prefix}level_dbw", "Permitted level of interference", direction.limit_dbw, LEVEL
    )
    limit_percent = page.input(
        f"{prefix}percent", "Permitted time above this level", direction.limit_percent, PERCENT
    )

    page.rare_inputs(side="right")
    [elevation] = page.arguments(function, prefix, elevation_deg=0)
    if direction is FS_TO_LEO:
        gain = page.argument(function, "sat_gain_dbi", 0, name="up_sat_gain_dbi", needed=False)
        options = [elevation, gain, antenna, "sat_pattern"]
    else:
        options = [elevation, "mask", antenna]
    return _PageInputs(direction, limit_dbw, limit_percent, power_dbw, [*station, *orbit], options)


def _check_inputs(page: Page, inputs: _PageInputs) -> None:
    """Write the status of the page. It tests the power and the limit after the integration."""
    prefix, percent = inputs.direction.prefix, page.number(inputs.limit_percent)
    checks = ["sat_pattern_fits"] if inputs.direction is FS_TO_LEO else []
    checks.append(orb_check(*inputs.time_above(_BELOW_ALL_LEVELS)))
    too_rare = (
        f"Warning: the result is accurate to 1% only for percentages of time of {LEAST_PERCENT}% "
        "or more."
    )
    after_search = AfterSearch(
        inputs={"up_power_dbw", inputs.limit_dbw, inputs.limit_percent},
        checks=[f'IF(AND({percent}>0,{percent}<{LEAST_PERCENT}),"{too_rare}","OK")'],
    )
    blanks = f"{prefix}blank_inputs"
    page.check(f"{prefix}status", *checks, blanks=blanks, after_search=after_search)


def _calculate_range(page: Page, inputs: _PageInputs) -> _LevelRange:
    """Write working cells with the time for which the satellite is visible, and its levels then."""
    visible = page.working("Time in view", call(*inputs.time_above(_BELOW_ALL_LEVELS)))
    peak = page.working("Maximum level at 0 dBW", inputs.level_exceeded("0"))
    floor = page.working("Low level at 0 dBW", inputs.level_exceeded(f"0.999*{visible}"))
    return _LevelRange(visible, peak, floor)


def _calculate_curves(
    page: Page, inputs: _PageInputs, level_range: _LevelRange
) -> tuple[str, dict[str, str]]:
    """Write the chart's levels at 0 dBW, and return their address and the curves.

    The curves are formula text for point `{n}`, by the output word "exceed" or "density".
    """
    floor, peak = level_range.floor_dbw, level_range.peak_dbw
    # The levels start 1 dB below the floor, and end a tenth of a step below the peak.
    level = f"{floor}-1+({peak}-{floor}+1)*({{n}}-1)/{_CURVE_POINTS - 0.9}"
    levels = page.series("Level at 0 dBW", level, _CURVE_POINTS)
    curves = {
        output: page.joined_number(output, call(*inputs.time_above(levels, output)))
        for output in ("exceed", "density")
    }
    return levels, curves


def _write_time_above_limit(page: Page, inputs: _PageInputs) -> None:
    """Write the percentage of time above the user's level, with its verdict."""
    prefix, level, allowed = inputs.direction.prefix, inputs.limit_dbw, inputs.limit_percent
    exceeded = f"{prefix}exceeded"
    verdict = Verdict(
        f"{prefix}verdict",
        f"{exceeded}<={allowed}",
        f"{{{level}}} dBW is exceeded for no more than your limit of {{{allowed}}}% of the time.",
        f"{{{level}}} dBW is exceeded for more than your limit of {{{allowed}}}% of the time.",
        unless=(
            f"AND({exceeded}<={allowed},{exceeded}*{1 + _ACCURACY}>{allowed})",
            f"No verdict: the time is within {_ACCURACY:.0%} of your limit, which is the accuracy "
            "of the calculation.",
        ),
        covers=f"{inputs.direction.covers} {_ALWAYS_COVERS}",
    )
    # No interference comes near the ends of the function's range, so a level beyond is moved there.
    at_zero_dbw = f"MAX({LEVEL.low},MIN({page.number(level)}-{inputs.power_dbw},{LEVEL.high}))"
    percent = call(*inputs.time_above(at_zero_dbw))
    page.answer(exceeded, "Time above your level", percent, "%", "0.0000", verdict)


def _write_margin(page: Page, inputs: _PageInputs) -> None:
    """Write the level that is exceeded for the allowed time, and its margin to the user's level."""
    prefix = inputs.direction.prefix
    page.results("Comparison with your limit", "left")
    at_zero_dbw = inputs.level_exceeded(inputs.limit_percent)
    level = inputs.at_power(page.working("Level for the allowed time at 0 dBW", at_zero_dbw))
    reached = page.result(
        f"{prefix}level_reached", "Level exceeded for the permitted time", level, "dBW"
    )
    margin = f'IF(ISNUMBER({reached}),{page.number(inputs.limit_dbw)}-{reached},"none")'
    page.result(f"{prefix}margin", "Margin to your level", margin, "dB")
    if inputs.direction is FS_TO_LEO:
        source = 'IF(COUNTA(sat_pattern)=0,"constant","Pattern")'
        page.result("up_sat_antenna", "Source of the satellite's gain", source, "")


def _write_range(page: Page, inputs: _PageInputs, level_range: _LevelRange) -> None:
    """Write the time for which the satellite is visible, and the levels that it then causes."""
    prefix = inputs.direction.prefix
    peak, floor = inputs.at_power(level_range.peak_dbw), inputs.at_power(level_range.floor_dbw)
    page.results("Range of the interference", "right")
    visible = level_range.visible_percent
    page.result(f"{prefix}visible", "The satellite is visible for", visible, "% of time")
    page.result(f"{prefix}peak", "Maximum level", peak, "dBW")
    page.result(f"{prefix}floor", "Level for 99.9% of the visible time", floor, "dBW")


def _draw_distribution(
    page: Page, inputs: _PageInputs, levels_at_zero_dbw: str, curves: Mapping[str, str]
) -> None:
    """Draw the time above each level and its density, with the user's limit and the result."""
    prefix, bottom = inputs.direction.prefix, _CHART_MINIMUM_PERCENT
    level = f"INDEX({levels_at_zero_dbw},{{n}})+{inputs.power_dbw}"
    levels = page.series("Level", level, _CURVE_POINTS)

    def curve(title: str, output: str, look: Look, colour: int) -> Curve:
        percents = page.series(title, f"MAX({curves[output]},{bottom})", _CURVE_POINTS)
        return Curve(title, levels, percents, look, colour)

    exceedance = curve("Time above the level (%)", "exceed", "thick", 0)
    density = curve("Density (% per dB)", "density", "thin", 2)
    x, y = page.number(inputs.limit_dbw), f"MAX({page.number(inputs.limit_percent)},{bottom})"
    upward = level_line(page, "Your limit", (x, x), (y, "100"))
    rightward = level_line(page, "Your limit", (x, f"MAX({x},{prefix}peak)+3"), (y, y))
    result = mark(page, "Time above your level", x, f"MAX({prefix}exceeded,{bottom})", "circle", 0)
    add_chart(
        page,
        "Distribution of the interference (PASS if the thick curve is below the red corner)",
        Axis("Level (dBW)", format="0"),
        Axis("Percentage of all time", float(bottom), 100, format="0.#####", log=True),
        [exceedance, density, upward, rightward._replace(in_legend=False), result],
        rows=24,
    )
