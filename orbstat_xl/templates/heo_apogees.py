"""The choice of apogees on the forms for given GSO networks: its input, its words and its map."""

from orbstat_xl.itu.s1713.ground_track import ALL_APOGEES, APOGEE_CHOICES
from orbstat_xl.templates.heo_parts import ARC_POINTS, Search, tracks
from orbstat_xl.templates.kit import Curve, Field, Page, call, style
from orbstat_xl.templates.kit.formulas import sentence

GEOMETRY_ASSUMPTIONS = (
    "The uplink is not assessed. The HEO satellite is active only from {arc_first_h:2} h to "
    "{arc_last_h:2} h after its apogee, and its orbit is kept as given, with no drift. A GSO "
    "satellite stays at its longitude on the equator, and its stations see it at "
    "{min_elevation_deg}° of elevation or more."
)
"""What every verdict assumes, as a sentence with formulas. `define_arc` defines the arc's names."""

NOISE_ASSUMPTIONS = (
    "ΔT/T is for one HEO satellite, at the e.i.r.p. given or less: if several are active and in "
    "view, their ΔT/T add up. The stations have the antenna and the noise temperature given."
)
"""What a verdict on ΔT/T assumes besides."""

_MAX_APOGEES = 52
"""No orbit makes more revolutions in three sidereal days."""
_DRIFTING_ARCS = 36
"""Arcs drawn for a track that does not repeat. They lie close enough to be seen as a band."""
_ARCS_IN_FULL = 12
"""So many arcs get a dot for each of their points. More arcs get fewer dots each."""
_DOTS = 528
"""The most dots that any number of arcs needs: 48 arcs with 11 each."""
_EVERY_APOGEE = f'apogees="{ALL_APOGEES}"'


def apogees_input(page: Page, value: str) -> str:
    """Add the input `apogees`, and return its name.

    It may not be left blank, since that would silently mean one apogee.
    """
    help = " ".join(f"{word}: {meaning}." for word, meaning in APOGEE_CHOICES.items())
    help = help.replace("apogee_lon_deg", "the longitude given")
    return page.input(
        "apogees", "Apogees examined: one or all", value, [*APOGEE_CHOICES], help=help
    )


def define_arc(page: Page) -> tuple[str, str]:
    """Name both ends of the active arc, and return its start and its duration in hours."""
    duration_h, start_h = page.number("active_hours"), page.number("start_hours")
    first_h = page.working("Start of the arc", f'IF({start_h}="",-{duration_h}/2,{start_h})')
    page.book.define("arc_first_h", first_h)
    page.book.define("arc_last_h", page.working("End of the arc", f"{first_h}+{duration_h}"))
    return "arc_first_h", duration_h


def define_track(page: Page) -> str:
    """Return the address of a cell that says in words which apogees were examined.

    This also defines `track_apogees`: their number, or 0 if the track does not repeat.
    """
    apogees = call("HEO_APOGEES", "apogee_km", "perigee_km", "apogee_lon_deg")
    longitudes = page.spread("Apogees", apogees, _MAX_APOGEES)
    page.book.define("track_apogees", page.working("Apogees", f"COUNT({longitudes})"))
    only_one = "ONLY ONE APOGEE was examined, but the ground track "
    advice = ": choose “all”, unless no other is active."
    cases = {
        "track_apogees=1": "The ground track repeats with one apogee, which was examined.",
        f"AND({_EVERY_APOGEE},track_apogees=0)": "The ground track does not repeat, so apogees "
        "at every longitude were examined.",
        _EVERY_APOGEE: "The ground track repeats with {track_apogees} apogees: each was examined.",
        "track_apogees=0": f"{only_one}drifts through every longitude{advice}",
    }
    words = sentence(f"{only_one}has {{track_apogees}}{advice}")
    for test, text in reversed(cases.items()):
        words = call("IF", test, sentence(text), words)
    return page.working("The apogees examined, in words", words)


def flag_skipped_apogees(page: Page) -> None:
    """Colour the row just written, under a verdict, if the track has apogees that were left out."""
    skipped = f"AND({page.status.ok},NOT({_EVERY_APOGEE}),track_apogees<>1)"
    page.highlight(f"A{page.row - 1}", skipped, style.DOUBTFUL)


def examined_arcs(page: Page, orbit: list[str], options: tuple[str, ...], arc_h: str) -> Curve:
    """Return the active arcs of all the apogees that were examined, as dots for a map.

    The apogees of a repeating track are evenly spaced in longitude, so each arc is the first one,
    moved east. `options` are the last arguments of HEO_POSITION.
    """
    position = Search("HEO_POSITION", (*orbit, arc_h), options)
    lon, lat = (page.spread(f"First arc: {x}", position(x), ARC_POINTS) for x in ("lon", "lat"))
    drawn = f"IF({_EVERY_APOGEE},IF(track_apogees=0,{_DRIFTING_ARCS},track_apogees),1)"
    arcs = page.working("Arcs drawn", drawn)
    stride = page.working("Points from one dot to the next", f"1+INT(({arcs}-1)/{_ARCS_IN_FULL})")
    # Beyond the arc's last point, INDEX gives an error, and the dot is left out.
    point = f"1+{stride}*INT(({{n}}-1)/{arcs})"
    moved = f"INDEX({lon},{point})+360*({{n}}-1)/{arcs}"
    fields = [
        Field("lon", "Longitude", page.plotted(f"MOD({moved}+180,360)-180")),
        Field("lat", "Latitude", page.plotted(f"INDEX({lat},{point})")),
    ]
    dots = page.book.data.block("Arcs examined", fields, _DOTS)
    return Curve("Arcs examined", dots.cells("lon"), dots.cells("lat"), "dots", 5)


def with_worst_arc(
    page: Page, examined: Curve, orbit: list[str], options: tuple[str, ...], arc_h: str
) -> list[Curve]:
    """Return the curves of a map: the arcs examined, and the orbit of the worst apogee over them.

    `orbit` ends with the longitude of that apogee.
    """
    worst = tracks(page, orbit, options, arc_h, "Worst arc")
    # Excel draws the last series on top, and Calc the first, so the worst arc stands at both ends.
    on_top_in_calc = [each._replace(in_legend=False) for each in worst if each.look == "thick"]
    return [*on_top_in_calc, examined, *worst]
