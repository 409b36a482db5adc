"""The choice of apogees on the forms of S.1713: its input, its words and its map."""

from orbstat_xl.itu.s1713.ground_track import ALL_APOGEES, APOGEE_CHOICES
from orbstat_xl.templates.heo import maps
from orbstat_xl.templates.heo.calls import TimedArcInputs
from orbstat_xl.templates.heo.inputs import OrbitInputs, RareInputs
from orbstat_xl.templates.kit import Curve, Field, Page, call, sentence, style

GEOMETRY_ASSUMPTIONS = (
    "The uplink is not assessed. The HEO satellite is active only from {arc_first_h:2} h to "
    "{arc_last_h:2} h after its apogee, and its orbit does not drift. A GSO satellite stays at its "
    "longitude on the equator, and its earth stations see it at an elevation of at least "
    "{min_elevation_deg}°."
)
"""What every verdict assumes, as a sentence with formulas. `define_arc` defines the arc's names."""

DELTA_T_ASSUMPTIONS = (
    "ΔT/T is for one HEO satellite that does not exceed the given e.i.r.p. If several are active "
    "and in view, their ΔT/T values add up. The earth stations have the given antenna and noise "
    "temperature."
)
"""What a verdict on ΔT/T assumes, in addition to `GEOMETRY_ASSUMPTIONS`."""

_MAX_APOGEES = 52
"""The maximum number of apogees. No orbit makes more revolutions in three sidereal days."""
_DRIFTING_ARCS = 36
"""The number of arcs drawn for a track that does not repeat. They are seen as one band."""
_MAX_DOTS = 252
"""The dots that all the arcs share. Each costs two formulas. With this number, up to 6 arcs get a
dot for each of their points, and the 36 arcs of a drifting track get 7 each."""
_ALL_ARE_EXAMINED = f'apogees="{ALL_APOGEES}"'


def add_apogees_input(page: Page, example: str) -> str:
    """Add the input `apogees` with an example value, and return its name.

    It may not be left blank, because the functions would then silently examine only one apogee.
    """
    help = " ".join(f"{word}: {meaning}." for word, meaning in APOGEE_CHOICES.items())
    help = help.replace("apogee_lon_deg", "the given longitude")
    label = "Apogees to examine: one or all"
    return page.input("apogees", label, example, list(APOGEE_CHOICES), help=help)


def define_arc(page: Page) -> str:
    """Define `arc_first_h` and `arc_last_h`, the ends of the active arc in hours after the apogee.

    Return the address of a column of times along the arc.
    """
    duration_h, start_h = page.number("active_hours"), page.number("start_hours")
    first_h = page.working("Start of the arc", f'IF({start_h}="",-{duration_h}/2,{start_h})')
    page.book.define("arc_first_h", first_h)
    page.book.define("arc_last_h", page.working("End of the arc", f"{first_h}+{duration_h}"))
    return maps.write_arc_times(page, first_h, duration_h)


def describe_apogees(page: Page) -> str:
    """Return the address of a cell that says in words which apogees were examined.

    This also defines `track_apogees`: their number, or 0 if the ground track does not repeat.
    """
    apogees = call("HEO_APOGEES", "apogee_km", "perigee_km", "apogee_lon_deg")
    longitudes = page.spread("Apogees", apogees, _MAX_APOGEES)
    page.book.define("track_apogees", page.working("Apogees", f"COUNT({longitudes})"))
    only_one = "ONLY ONE APOGEE was examined, but the ground track"
    advice = "Choose “all” if other apogees are active."
    sentences_by_condition = {
        "track_apogees=1": "The ground track repeats and has one apogee, which was examined.",
        f"AND({_ALL_ARE_EXAMINED},track_apogees=0)": (
            "The ground track does not repeat, so apogees at every longitude were examined."
        ),
        _ALL_ARE_EXAMINED: (
            "The ground track repeats and has {track_apogees} apogees: each was examined."
        ),
        "track_apogees=0": f"{only_one} drifts through every longitude. {advice}",
    }
    # The first condition that holds chooses the sentence, so the IFs are nested from the last.
    formula = sentence(f"{only_one} has {{track_apogees}}. {advice}")
    for condition, text in reversed(sentences_by_condition.items()):
        formula = call("IF", condition, sentence(text), formula)
    return page.working("The apogees examined, in words", formula)


def remark_on_apogees(page: Page, which_apogees: str) -> None:
    """Say under the answers which apogees were examined, in amber if some were left out.

    `which_apogees` is the address of the cell from `describe_apogees`.
    """
    skipped = f"AND({page.status.ok},NOT({_ALL_ARE_EXAMINED}),track_apogees<>1)"
    page.remark(f"{{{which_apogees}}}", is_doubtful=skipped)


def examined_arcs(page: Page, orbit: OrbitInputs, rare: RareInputs, arc_times_h: str) -> Curve:
    """Return the active arcs of all the apogees that were examined, as dots for a map.

    The apogees of a repeating track are evenly spaced in longitude, so each arc is the first one,
    moved east. Successive dots go through all the arcs, and then move on along the arc.
    """
    position = maps.position_call(orbit, rare, arc_times_h)
    longitudes = page.spread("First arc: longitude", position.formula("lon"), maps.ARC_POINTS)
    latitudes = page.spread("First arc: latitude", position.formula("lat"), maps.ARC_POINTS)
    if_all = f"IF(track_apogees=0,{_DRIFTING_ARCS},track_apogees)"
    arcs = page.working("Arcs drawn", f"IF({_ALL_ARE_EXAMINED},{if_all},1)")
    dots_per_arc = f"MIN(INT({_MAX_DOTS}/{arcs}),{maps.ARC_POINTS})"
    stride = page.working(
        "Points from one dot to the next", f"{maps.ARC_POINTS - 1}/({dots_per_arc}-1)"
    )
    # Beyond the arc's last point, INDEX gives an error, and the dot is not drawn.
    point = f"1+ROUND({stride}*INT(({{n}}-1)/{arcs}),0)"
    moved_lon = f"INDEX({longitudes},{point})+360*({{n}}-1)/{arcs}"
    fields = [
        Field("lon", "Longitude", f"=IFERROR(MOD({moved_lon}+180,360)-180,NA())"),
        Field("lat", "Latitude", f"=IFERROR(INDEX({latitudes},{point}),NA())"),
    ]
    dots = page.book.data.block("Arcs examined", fields, _MAX_DOTS)
    return Curve("Arcs examined", dots.cells("lon"), dots.cells("lat"), "dots", style.LIGHT_BLUE)


def with_worst_arc(
    page: Page, examined: Curve, heo: TimedArcInputs, worst_apogee_lon: str, arc_times_h: str
) -> list[Curve]:
    """Return the curves of a map: the `examined` arcs, and over them the worst apogee's orbit.

    `worst_apogee_lon` is the address of the cell with the longitude of that apogee.
    """
    orbit = heo.orbit._replace(apogee_lon_deg=worst_apogee_lon)
    worst = maps.ground_track_curves(page, orbit, heo.rare, arc_times_h, "Worst arc")
    # Excel draws the last series on top, and Calc the first, so the worst arc is at both ends.
    on_top_in_calc = [curve._replace(in_legend=False) for curve in worst if curve.look == "thick"]
    return [*on_top_in_calc, examined, *worst]
