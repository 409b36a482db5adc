"""ScreeningS1713.xlsx: one HEO system against a list of GSO networks."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from orbstat_xl.itu.s1713.ground_track import ALL_APOGEES
from orbstat_xl.itu.s1713.screening import (
    AFFECTED,
    LONGEST_NOTE,
    NOT_AFFECTED,
    NOT_ASSESSED,
    Finding,
)
from orbstat_xl.sheet.forms import LONGEST_TEXT, NUMBER_WIDTH
from orbstat_xl.sheet.functions.antennas import STATION_ANTENNA
from orbstat_xl.templates import heo_apogees, heo_parts, heo_steps
from orbstat_xl.templates.heo_parts import Search
from orbstat_xl.templates.kit import (
    Axis,
    Book,
    Curve,
    Field,
    Page,
    Sheet,
    Table,
    Verdict,
    add_chart,
    call,
    level_line,
    orb_check,
    style,
    world_map,
)
from orbstat_xl.templates.kit.inputs import Input
from orbstat_xl.templates.kit.verdict import CHECK_INPUT

NAME = "ScreeningS1713"

_Cell = float | str | None


class Network(NamedTuple):
    """A row of the list, as typed or filed. The sheet judges each cell."""

    name: _Cell
    administration: _Cell
    longitude: _Cell
    freq_ghz: _Cell = None
    diameter_m: _Cell = None
    noise_temp_k: _Cell = None
    antenna: _Cell = None


EXAMPLES = (
    Network("EXAMPLESAT-1", "AAA", -172),
    Network("EXAMPLESAT-2", "AAA", -139, None, 1.2),
    Network("EXAMPLESAT-2", "AAA", -139, None, 0.6, 150),
    Network("DEMOSTAR-101W", "BBB", -101),
    Network("DEMOSTAR-76W", "BBB", "76 W", "n/a", "n/a"),
    Network("SAMPLECOM-A", "CCC", -34.5, 12.5, 2.4, 120, "S580"),
    Network("SAMPLECOM-B", "CCC", 9),
    Network("MODELSAT-42E", "DDD", "42 E", 11.7, 0.9),
    Network("MODELSAT-83E", "DDD", 83),
    Network("TRIALSAT-1", "EEE", 110.5, None, 4.5, 200, "AP8"),
    Network("TRIALSAT-2", "EEE", 135),
    Network("TRIALSAT-3", "EEE", 164, None, None, 140),
)

_ROOM = 500
_SPARE_ROWS = 40  # Users may insert so many rows in the list.
_FIRST_ROW = 7
_ROWS_PER_PAGE = 85
_CURVE_POINTS = 181
_WIDTHS = (25, 8, 10, 10, 9, 8, 9, 9, 10, 14, 38, 9)
_TEXT_WIDTHS = {"angle_deg": NUMBER_WIDTH, "delta_t_percent": NUMBER_WIDTH, "lon_deg": NUMBER_WIDTH}
_TEXT_WIDTHS |= {"apogee_lon_deg": NUMBER_WIDTH, "verdict": len(NOT_AFFECTED), "note": LONGEST_NOTE}


class _System(NamedTuple):
    """The first sheet's inputs, as formula text, and the calls that they go into."""

    arc: tuple[str, ...]
    link: tuple[str, ...]
    eccentricity: str
    elevation: str
    perigee: str
    start: str
    apogees: str

    def screen(self, networks: str, row: str = '""', key: str = "") -> tuple[str, ...]:
        """Return SCREEN_GSO and its arguments, for one `row` or field `key`, or for them all."""
        given = *self.arc, networks, *self.link, "limit_percent", *self._options()
        return "SCREEN_GSO", *given, row, str(_column(key)) if key else '""', self.apogees

    def angle(self, lon: str) -> Search:
        return Search("MINSEP_GSO", (*self.arc, lon), ('""', *self[2:]))

    def noise(self, lon: str, own: str = "") -> Search:
        """`own` begins the names of the cells that describe the station."""
        eirp, *station = self.link
        given = *self.arc, lon, eirp, *(own + each for each in station)
        return Search("DELTA_T_GSO", given, ('""', *self._options(own), self.apogees))

    def _options(self, own: str = "") -> tuple[str, ...]:
        return self.eccentricity, self.elevation, f"{own}antenna", self.perigee, self.start


def build(networks: Sequence[Network] = EXAMPLES) -> Book:
    """Lay the workbook out, with room for these networks, and for 500 in any case."""
    book = Book("Which GSO networks of a list a HEO system affects: least angle and ΔT/T of each")
    page = Page(
        book,
        "Screening",
        "GSO networks affected by a HEO system",
        "List the networks on the next sheet. The downlink of each is taken to share the HEO "
        "satellite's frequency, with stations wherever it is in view.",
        "ITU-R S.1713-1 (2007), Annexes 5 and 2",
    )
    orbit = heo_parts.orbit_inputs(page, 35970, 4500, 50, -150)
    hours = page.argument("MINSEP_GSO", "active_hours", 6.26)
    apogees = heo_apogees.apogees_input(page, ALL_APOGEES)
    *link, _ = heo_parts.link_inputs(page)
    page.inputs("Your threshold", "left")
    page.argument("SCREEN_GSO", "threshold_percent", 6, name="limit_percent")
    eccentricity, elevation, perigee = heo_parts.rare_inputs(page)
    start = page.argument("MINSEP_GSO", "start_hours", None, "Start after apogee, if not centred")
    system = _System((*orbit, hours), tuple(link), eccentricity, elevation, perigee, start, apogees)

    of_system = page.check(
        "status",
        "networks_fits",
        _on_the_list(lambda networks: orb_check(*system.screen(networks)), "NA()"),
        blanks="blank_inputs",
        tables={"COUNTA(networks)=0": "The sheet Networks is empty: paste a list there."},
        lines=3,
        note_lines=2,
    )
    rows = max(_ROOM, len(networks))
    results = _results(page, system, rows + _SPARE_ROWS)
    arc_h = heo_parts.arc_hours(page, *heo_apogees.define_arc(page))
    examined = heo_apogees.define_track(page)
    table = _list(page, results, rows, examined)
    _count(page, table, examined)
    every_arc = heo_apogees.examined_arcs(page, orbit, (eccentricity, perigee), arc_h)
    along_gso = _curves(page, system) + _marks(page, results, table)

    _most_affected(page, system, table)
    of_worst, page.status = page.status, of_system
    _summary(page, table)
    page.status = of_worst
    lon_axis = Axis("Longitude of the GSO satellite (degrees east)", -180, 180, 30)
    add_chart(page, "ΔT/T along the GSO arc", lon_axis, Axis("ΔT/T (%)", log=True), along_gso, 17)
    marks = heo_parts.marks(page, "worst_")
    worst_orbit = [*orbit[:-1], "worst_apogee_lon"]
    ground = heo_apogees.with_worst_arc(
        page, every_arc, worst_orbit, (eccentricity, perigee), arc_h
    )
    world_map(page, "Where the greatest ΔT/T occurs", [*ground, *marks], 20)

    for name in ("freq_ghz", "noise_temp_k"):  # the Steps take the network's own
        usual = page.fields[name]
        page.fields[name] = Input(book, f"worst_{name}", usual.label, usual.accepts, False)
    steps = heo_steps.least_angle_steps(page, "least_", "least_angle", any_apogee=True)
    steps.put(1, 1, "The most affected network, step by step", "title")
    heo_steps.noise_steps(steps, any_apogee=True)
    return book.fill({"eirp_dbw_hz": -8, "networks": list(networks)})


def _column(key: str) -> int:
    return Finding._fields.index(key) + 1


def _on_the_list(formula_of: Callable[[str], str], otherwise: str) -> str:
    """Return formula text for a call on the whole list, which may hold error cells.

    Calc refuses a range that holds an error, so the call gets a second try with text for each.
    """
    without_errors = 'IF(ISERROR(networks),"an error",IF(networks="","",networks))'
    return f"IFERROR({formula_of('networks')},IFERROR({formula_of(without_errors)},{otherwise}))"


def _batch_rows(key: str) -> int:
    """Return how many rows of one column of results fit in the text of one cell."""
    return LONGEST_TEXT // _TEXT_WIDTHS[key]


def _results(page: Page, system: _System, rows: int) -> Table:
    """Write each column of results as joined texts, one for each batch of rows.

    Every call gets the whole list, since a header in its first row applies to all the others.
    """

    def batch(key: str, start: int) -> str:
        def joined(networks: str) -> str:
            column = call(*system.screen(networks, key=key))
            return call("ORB_JOIN", column, _TEXT_WIDTHS[key], start + 1, _batch_rows(key))

        return page.guarded(_on_the_list(joined, '""'))

    fields = [
        Field(key, key, [batch(key, start) for start in range(0, rows, _batch_rows(key))])
        for key in _TEXT_WIDTHS
    ]
    return page.book.data.block("Results of the list", fields)


def _item(results: Table, key: str, place: str = "{place}") -> str:
    """Return formula text for one result of the row at `place` in the list, counted from 0."""
    width, batch_rows = _TEXT_WIDTHS[key], _batch_rows(key)
    text = f"INDEX({results.cells(key)},1+INT({place}/{batch_rows}))"
    return f"TRIM(MID({text},{width}*MOD({place},{batch_rows})+1,{width}))"


def _list(page: Page, results: Table, rows: int, examined: str) -> Table:
    """A row finds its results by where it is now, so that rows can be sorted and deleted."""
    book = page.book
    verdict = f'SUBSTITUTE({_item(results, "verdict")},"{NOT_AFFECTED}",{_cleared(page)})'
    sheet = Sheet(
        book,
        "Networks",
        "The GSO networks",
        f"Paste up to {rows} rows as values, in these columns. Longitudes count east as positive, "
        "or may read 76 W. Where one of the next four cells is blank or n/a, the first sheet's "
        "value is used. To print fewer rows, filter the verdicts.",
        (*_WIDTHS, 8),
    )
    sheet.row -= 1
    sheet.stamp(f"Recommendation {page.edition}. ")
    # This sheet may be sent on alone, so it says what its verdicts cover.
    covers = (
        f'{examined}&" The verdicts are for the downlink, under the first sheet\'s assumptions."'
    )
    sheet.put(sheet.row, 1, page.guarded(covers), "note", span=len(_WIDTHS))
    sheet.set_height(sheet.row, 2 * style.LINE_POINTS)
    angle, rise, apogee = (
        f'=IFERROR(VALUE({_item(results, key)}),"")'
        for key in ("angle_deg", "delta_t_percent", "apogee_lon_deg")
    )
    fields = [
        Field("name", "Network", (), "text", ()),
        Field("administration", "Adm.", (), "text", ()),
        Field("lon", "Longitude", (), accepts=()),
        Field("freq", "Frequency (GHz)", (), accepts=()),
        Field("dish", "Antenna (m)", (), accepts=()),
        Field("noise", "Noise (K)", (), accepts=()),
        Field("antenna", "Pattern", (), accepts=list(STATION_ANTENNA.words)),
        Field("angle", "Least angle (deg)", angle, "0.00"),
        Field("delta_t", "Greatest ΔT/T (%)", rise, "0.000"),
        Field("verdict", "Verdict", f'=IF({page.status.trusted},{verdict},"")', "text"),
        Field("note", "Note", f"={_item(results, 'note')}", "status"),
        Field("apogee", "Worst apogee (deg E)", apogee, "0.0"),
        Field("place", "Place", f"=ROW()-ROW($A${_FIRST_ROW - 1})-1"),
    ]
    table = sheet.table("Networks and results", fields, rows, (_FIRST_ROW - 2, 1))
    book.define("networks", table.cells("name", "antenna"))
    book.define("network_results", table.cells("angle", "note"))
    book.define("network_apogees", table.cells("apogee"))
    below = f"{sheet.prefix}$A${table.last_row + 1}:$C${table.last_row + 50}"
    advice = "The list runs beyond its yellow cells: orbstat-xl import makes a longer one."
    fits = f"AND(COUNTA({below})=0,ROWS(networks)<={rows + _SPARE_ROWS})"
    book.data.cell("The list fits", f'IF({fits},"OK","{advice}")', "networks_fits")

    verdicts, header = f"J{_FIRST_ROW}:J{table.last_row}", _FIRST_ROW - 1
    sheet.highlight(verdicts, f'J{_FIRST_ROW}="{NOT_ASSESSED}"', style.DOUBTFUL)
    sheet.colour_verdict(verdicts, NOT_AFFECTED)
    sheet.cells.column_dimensions.group("M", hidden=True)
    sheet.cells.auto_filter.ref = f"A{header}:L{table.last_row}"
    sheet.cells.freeze_panes = f"B{_FIRST_ROW}"
    sheet.cells.print_title_rows = f"{header}:{header}"
    sheet.cells.page_setup.orientation = "portrait"
    sheet.cells.page_setup.fitToHeight = 1 + table.last_row // _ROWS_PER_PAGE
    sheet.widths, sheet.last_printed_row = _WIDTHS, table.last_row
    return table


def _cleared(page: Page) -> str:
    """Return the address of a cell with the verdict for a network that is not affected."""
    return page.book.data.cell(
        "Verdict for a network that is cleared", page.status.passing(NOT_AFFECTED)
    )


def _count(page: Page, table: Table, examined: str) -> None:
    """Show how many networks are affected, with the verdict on the whole list."""
    notes = table.cells("note")
    warned = page.working("Rows with a warning", f'SUMPRODUCT(1*(LEFT({notes},8)="Warning:"))')
    warnings = f'{{IF({warned}=0,""," Rows with a warning: "&{warned}&".")}}'
    rest = '{IF(not_assessed=0,""," Rows not assessed: "&not_assessed&".")}'
    verdict = Verdict(
        "verdict",
        "affected=0",
        "ΔT/T stays within {limit_percent}% for every network listed." + warnings,
        "ΔT/T exceeds {limit_percent}% for {affected} of the {listed} listed." + rest,
        unless=(
            "AND(affected=0,OR(not_assessed>0,listed=0))",
            'No verdict: {IF(listed=0,"the list holds no network",not_assessed&" of the "&listed&'
            '" could not be assessed")}. See the notes in the list.',
        ),
        covers=f"{{{examined}}} This covers the downlink of the networks listed, and of no others. "
        f"{heo_apogees.GEOMETRY_ASSUMPTIONS} {heo_apogees.NOISE_ASSUMPTIONS}",
    )
    affected = f'COUNTIF({table.cells("verdict")},"{AFFECTED}")'
    page.answer("affected", "Networks affected", affected, "", "0", verdict)
    heo_apogees.flag_skipped_apogees(page)


def _summary(page: Page, table: Table) -> None:
    verdicts, angles = table.cells("verdict"), table.cells("angle")
    # A row that was inserted, and so has no formulas, is not assessed either.
    no_results = f'({verdicts}="")*({table.cells("note")}="")'
    skipped = f"SUMPRODUCT({no_results}*(1-ISBLANK({table.cells('lon')})))"
    page.results("The list", "left")
    to_check = f'COUNTIF({verdicts},"{CHECK_INPUT}")'
    listed = f"affected+not_affected+not_assessed+{to_check}"
    page.result("listed", "Networks listed", listed, "", "0")
    page.result("not_affected", NOT_AFFECTED, f'COUNTIF({verdicts},"{NOT_AFFECTED}")', "", "0")
    unassessed = f'COUNTIF({verdicts},"{NOT_ASSESSED}")+{skipped}'
    page.result("not_assessed", NOT_ASSESSED, unassessed, "", "0")
    page.result("angle", "Least angle to any", f'IF(COUNT({angles})=0,"none",MIN({angles}))', "deg")


def _most_affected(page: Page, system: _System, table: Table) -> None:
    """Its check, its answer and its geometry, and the cells that the map and the Steps read."""
    rises = table.cells("delta_t")
    row = page.working("Most affected row", f"IFERROR(MATCH(MAX({rises}),{rises},0),1)")

    def working(name: str, formula: str) -> None:
        page.book.define(name, page.working(name, formula))

    working("worst_name", f'IFERROR(INDEX(networks,{row},1)&"","")')

    def of_worst(key: str) -> str:
        return _on_the_list(lambda cells: call(*system.screen(cells, row, key)), '""')

    for key in ("lon_deg", "freq_ghz", "diameter_m", "noise_temp_k", "antenna"):
        working(f"worst_{key}", of_worst(key))
    least, worst = system.angle("worst_lon_deg"), system.noise("worst_lon_deg", "worst_")
    none = f'IF(COUNT({rises})=0,"No network of the list has a ΔT/T: see the notes there.","OK")'
    page.check("status_delta_t", none, worst.check("delta_t"), after=page.status, lines=1)
    where = f"For {{worst_name}}, number {{{row}}} in the list."
    page.answer("delta_t_max_percent", "Greatest ΔT/T", worst("delta_t"), "%", "0.000", where)
    page.results("Where ΔT/T is greatest", "right")
    page.result("worst_gso_lon", "GSO satellite: longitude", worst("gso_lon"), "deg E")
    page.result("worst_es_lat", "Earth station: latitude", worst("es_lat"), "deg N")
    page.result("worst_es_lon", "Earth station: longitude", worst("es_lon"), "deg E")
    page.result("worst_apogee_lon", "Worst apogee: longitude", worst("apogee_lon"), "deg E")
    page.result("worst_gain_dbi", "Gain of the station", worst("gain"), "dBi")
    for word in ("true_anomaly", "heo_lon", "heo_lat"):
        working(f"worst_{word}", worst(word))
    for word in ("angle", "true_anomaly", "es_lat", "es_lon", "gso_lon", "apogee_lon"):
        working(f"least_{word}", least(word))


def _curves(page: Page, system: _System) -> list[Curve]:
    lons = page.series("GSO longitude", f"360*({{n}}-1)/{_CURVE_POINTS - 1}-180", _CURVE_POINTS)
    rises = page.spread("ΔT/T", system.noise(lons)("delta_t"), _CURVE_POINTS)
    limit = page.number("limit_percent")
    return [
        Curve("With the earth station above", lons, rises, "dots", 0),
        level_line(page, "Your threshold", ("-180", "180"), (limit, limit)),
    ]


def _marks(page: Page, results: Table, table: Table) -> list[Curve]:
    """The networks themselves, unless there are so many that they would hide the curve."""
    if table.last_row - table.first_row >= _ROOM:
        return []
    rise = f"INDEX({table.cells('delta_t')},{{n}})"
    lon, limit = _item(results, "lon_deg", "({n}-1)"), page.number("limit_percent")
    fields = [
        Field("lon", "Longitude", f"=IFERROR(MOD(VALUE({lon})+180,360)-180,NA())"),
        Field("under", NOT_AFFECTED, f"=IF(ISNUMBER({rise}),IF({rise}<={limit},{rise},NA()),NA())"),
        Field("over", AFFECTED, f"=IF(ISNA({{under}}),IFERROR(1*{rise},NA()),NA())"),
    ]
    points = page.book.data.block("Networks", fields, _ROOM)
    return [
        Curve(NOT_AFFECTED, points.cells("lon"), points.cells("under"), "diamond", 2),
        Curve(AFFECTED, points.cells("lon"), points.cells("over"), "diamond", 1),
    ]
