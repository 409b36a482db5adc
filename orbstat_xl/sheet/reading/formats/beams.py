"""Building an area from a .gxt file: its service area, or where a beam reaches a given level."""

from collections.abc import Sequence

import numpy as np

from orbstat_xl.errors import NoAnswer, OutOfRange, WrongKind, show
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.areas.area import Area, Ring, nested
from orbstat_xl.geometry.areas.horizon import close_along_rim
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.polygon import BadOutline, Polygon
from orbstat_xl.itu.basics import GSO_HORIZON_RAD
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.formats.gxt import Diagram, Section, read_gxt_cells
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.messages import Message
from orbstat_xl.sheet.reading.numbers import normalise

_MAX_END_ELEVATION_DEG = 5.0
"""An open contour that ends above this elevation was cut by something other than the horizon."""

_HORIZON_MARGIN_RAD = np.radians(0.3)
"""How near a horizon a contour must end, if the satellite is unknown and any horizon may fit."""

_CLOSED_WITHIN_RAD = np.radians(0.02)
"""A contour is closed if its ends are this near. GIMS rounds to hundredths of a degree."""

_MAX_CLOSING_EDGE_RATIO = 1.5
"""A lone open contour is closed by an edge if that is at most this times its longest other edge."""

_SAME_LEVEL_DB = 1e-6  # This allows only for rounding, since levels are never interpolated.


def read_beams(name: str, grid: Grid) -> Reading[tuple[Diagram, ...]]:
    """Read the diagrams of a pasted .gxt file that have gain contours.

    The range is refused if it holds no .gxt text, or if no diagram has a contour.
    """
    diagrams = read_gxt_cells(name, grid)
    if diagrams is None:
        raise WrongKind(f"{name} holds no .gxt text: paste the whole file into one column.")
    if not any(diagram.contours for diagram in diagrams):
        raise WrongKind(f"{name} has a service area, and no contour: give it as the area itself.")
    return Reading(tuple(diagram for diagram in diagrams if diagram.contours))


def only_area(name: str, diagrams: Sequence[Diagram]) -> Reading[Area]:
    """Return the one service area of a .gxt file, or else its one contour.

    `diagrams` is the content of the file, and `name` is the argument's name, for messages. A file
    with several service areas, or with none and several contours, is refused. An open contour is
    closed by a straight edge if its ends nearly meet, and otherwise along the satellite's horizon.
    """
    with_regions = [diagram for diagram in diagrams if diagram.regions]
    contours = [contour for diagram in diagrams for contour in diagram.contours]
    if len(with_regions) > 1:
        labels = _listed([diagram.label for diagram in with_regions])
        raise WrongKind(
            f"{name} holds {len(with_regions)} service areas ({labels}): "
            "select the rows of just one, from its [SAHeader] on."
        )
    if with_regions:
        [diagram] = with_regions
        diagram.require_whole(name)
        area = Area.union([_region_area(name, region) for region in diagram.regions])
        warning = Message.warning(f"{name} was read as its service area, not as a gain contour.")
        return Reading(area, (warning,) if contours else ())
    if len(contours) > 1:
        titles = _listed([contour.title for contour in contours])
        raise WrongKind(
            f"{name} holds {len(contours)} contours ({titles}): "
            "choose a level with GXT_CONTOUR, or select the rows of just one."
        )
    [diagram], [contour] = diagrams, contours
    if _is_closed(contour):
        return Reading(_enclosed_area(name, contour))
    if not _ends_on_a_horizon(contour, diagram.satellite_lon_deg) and _is_nearly_closed(contour):
        warning = Message.warning(f"in {name}, the contour's last point was joined to its first.")
        return Reading(_enclosed_area(name, contour), (warning,))
    return _level_area(name, diagram, contours)


def contour_area(gxt: Sequence[Diagram], gain_db: float, beam: str | None = None) -> Reading[Area]:
    """Return the area in which a beam's gain is at least `gain_db`, one of the file's levels.

    Raises NoAnswer if the file has no contour at that level, and WrongKind if a contour has no
    gain.
    """
    diagram = chosen_diagram(gxt, beam)
    for contour in diagram.contours:
        if contour.number("gain") is None:
            raise WrongKind(
                f"Contour {contour.title} of gxt has no gain= line: paste the whole file."
            )
    at_level = [
        contour for contour in diagram.contours if abs(contour.gain_db - gain_db) < _SAME_LEVEL_DB
    ]
    if not at_level:
        levels_db = sorted({contour.gain_db for contour in diagram.contours}, reverse=True)
        raise NoAnswer(
            f"gain_db is {show(gain_db)}, but nothing is interpolated: give one of the file's "
            f"levels ({', '.join(map(show, levels_db))})."
        )
    return _level_area("gxt", diagram, at_level)


def contour_rows(
    gxt: Sequence[Diagram], gain_db: float, beam: str | None = None
) -> Reading[list[tuple[str, float, float]]]:
    """Return the area in which a beam reaches a level, as rows of a part's name, lon and lat."""
    reading = contour_area(gxt, gain_db, beam)
    rows = []
    for part_number, rings in enumerate(reading.value.parts, 1):
        for hole_number, ring in enumerate(rings):  # Ring 0 is the outline.
            hole_suffix = f".{hole_number} hole" if hole_number else ""
            wrapped_deg = ring.rows_deg - 360 * np.round(ring.rows_deg / 360)
            for lon_deg, lat_deg in wrapped_deg.round(9).tolist():
                rows.append((f"part {part_number}{hole_suffix}", lon_deg, lat_deg))
    return Reading(rows, reading.messages)


def chosen_diagram(diagrams: Sequence[Diagram], beam: str | None) -> Diagram:
    """Return the diagram that `beam` names, by the first words of its label or as "no. 2".

    `beam` may be None if there is only one diagram.

    A name that fits no diagram, or several, is refused with a list of the choices.
    """
    wanted = normalise(beam or "").upper()
    numbered = {f"no. {number}": diagram for number, diagram in enumerate(diagrams, 1)}
    found = [
        diagram
        for diagram in diagrams
        if not wanted or f"{diagram.label} ".startswith(f"{wanted} ")
    ]
    if not found and wanted.lower() in numbered:
        return numbered[wanted.lower()]
    if len(found) == 1:
        return found[0]
    labels = [diagram.label for diagram in diagrams]
    choices = [
        quote(label if label and labels.count(label) == 1 else number)
        for number, label in zip(numbered, labels, strict=True)
    ]
    raise WrongKind(
        f"beam is {quote(beam)}, which fits {len(found) or 'none'} of the file's diagrams: "
        f"give one of {_listed(choices, 20)}."
    )


def _level_area(name: str, diagram: Diagram, contours: list[Section]) -> Reading[Area]:
    """Return the area in which the gain is at least the level of these contours.

    A place is inside if a path to it from the peak crosses the contours an even number of times.
    Open contours are closed along the satellite's horizon.

    If closed contours do not hold the boresight, their inside is still taken, with a warning. The
    contours are refused if they enclose nothing, or if they need the horizon and cannot be closed
    along it.
    """
    diagram.require_whole(name)
    closed_areas = [_enclosed_area(name, contour) for contour in filter(_is_closed, contours)]
    rings = [ring for area in closed_areas for part in area.parts for ring in part]
    open_contours = [contour for contour in contours if not _is_closed(contour)]
    level_db = contours[0].gain_db
    reference = _reference_section(diagram, level_db)

    if not open_contours:
        if not rings:
            raise NoAnswer(f"Contour {contours[0].title} of {name} encloses nothing: use another.")
        area = Area(nested(rings))
        if _is_on_right_side(area, reference, level_db):
            return Reading(area)
        if reference in diagram.boresights:
            text = f"in {name}, the boresight is outside the contour, but the inside was used."
            return Reading(area, (Message.warning(text),))
    if diagram.satellite_lon_deg is not None and reference:
        nadir = sphere.from_lat_lon(0.0, diagram.satellite_lon_deg)
        for contour in open_contours:
            _require_ends_near_horizon(name, contour, nadir)
        open_rows_deg = [contour.rows_deg for contour in open_contours]
        closed_rows_deg = [ring.rows_deg for ring in rings]
        # There are two ways to close them, which give the two sides of the contours.
        for loops in close_along_rim(open_rows_deg, closed_rows_deg, nadir, GSO_HORIZON_RAD):
            area = Area(nested(rings + [Ring(loop) for loop in loops]))
            text = f"in {name}, the contour was closed along the horizon, on the side of the peak."
            if _is_on_right_side(area, reference, level_db):
                return Reading(area, (Message.warning(text),))
    raise WrongKind(
        f"Contour {(open_contours or contours)[0].title} of {name} is open, as when it is cut by "
        "the horizon: paste the whole file, with long_nom and a boresight in view, or add points "
        "that close it."
    )


def _reference_section(diagram: Diagram, level_db: float) -> Section | None:
    """Return a contour or a boresight whose known gain shows which side of a level is inside.

    A higher contour is preferred, because a boresight may be a mere placeholder.

    The result is None if the diagram has no other level, and no boresight at or above this one.
    """
    higher = [contour for contour in diagram.contours if contour.gain_db > level_db]
    boresights = [boresight for boresight in diagram.boresights if boresight.gain_db >= level_db]
    lower = [contour for contour in diagram.contours if contour.gain_db < level_db]
    return max(higher or boresights or lower, key=lambda section: section.gain_db, default=None)


def _is_on_right_side(area: Area, reference: Section | None, level_db: float) -> bool:
    """Tell whether a reference lies inside an area if, and only if, its gain reaches the level."""
    if reference is None:
        return True
    is_mostly_inside = area.contains(sphere.from_lon_lat_rows(reference.rows_deg)).mean() > 0.5
    return bool(is_mostly_inside) == (reference.gain_db >= level_db)


def _require_ends_near_horizon(name: str, contour: Section, nadir: Floats) -> None:
    """Refuse an open contour unless both its ends are near the horizon of the satellite.

    `nadir` is the unit vector to the point below the satellite.
    """
    central_rad = sphere.angle_between_rad(sphere.from_lon_lat_rows(contour.rows_deg), nadir)
    elevations_rad = sphere.elevation_rad(central_rad[[0, -1]], np.cos(GSO_HORIZON_RAD))
    first_deg, last_deg = np.degrees(elevations_rad)
    worse_end, elevation_deg = (0, first_deg) if abs(first_deg) >= abs(last_deg) else (-1, last_deg)
    if abs(elevation_deg) > _MAX_END_ELEVATION_DEG:
        raise OutOfRange(
            f"Contour {contour.title} of {name} is open, and ends at {contour.places[worse_end]}, "
            f"where the satellite's elevation is {elevation_deg:.1f}°, far from the horizon: add "
            "points that close it, and end on its first point."
        )


def _ends_on_a_horizon(contour: Section, satellite_lon_deg: float | None) -> bool:
    """Tell whether a contour lies within a GSO satellite's horizon, and has both ends on it.

    If the satellite's longitude is unknown, each one whose horizon passes through an end is tried.
    """
    if satellite_lon_deg is None:
        end_lons_deg, end_lats_deg = contour.rows_deg[[0, -1]].T
        cos_lat = np.maximum(np.cos(np.radians(end_lats_deg)), 1e-9)  # This avoids 0 at a pole.
        offsets_deg = np.degrees(sphere.arccos(np.cos(GSO_HORIZON_RAD) / cos_lat))
        satellite_lons_deg = np.append(end_lons_deg - offsets_deg, end_lons_deg + offsets_deg)
        margin_rad = _HORIZON_MARGIN_RAD
    else:
        satellite_lons_deg = np.array([satellite_lon_deg])
        margin_rad = np.radians(_MAX_END_ELEVATION_DEG)
    nadirs = sphere.from_lat_lon(0.0, satellite_lons_deg)[:, None]
    points = sphere.from_lon_lat_rows(contour.rows_deg)
    beyond_horizon_rad = sphere.angle_between_rad(nadirs, points) - GSO_HORIZON_RAD
    ends_on_horizon = (np.abs(beyond_horizon_rad[:, [0, -1]]) < margin_rad).all(axis=1)
    is_in_view = (beyond_horizon_rad < margin_rad).all(axis=1)
    return bool((ends_on_horizon & is_in_view).any())


def _is_closed(contour: Section) -> bool:
    """Tell whether a contour's last point is its first, apart from rounding."""
    ends = sphere.from_lon_lat_rows(contour.rows_deg[[0, -1]])
    return bool(sphere.angle_between_rad(*ends) < _CLOSED_WITHIN_RAD)


def _is_nearly_closed(contour: Section) -> bool:
    """Tell whether the gap between a contour's ends is about as short as one of its edges."""
    points = sphere.from_lon_lat_rows(contour.rows_deg)
    gap_rad, *edges_rad = sphere.angle_between_rad(points, np.roll(points, 1, axis=0))
    max_gap_rad = _MAX_CLOSING_EDGE_RATIO * max(edges_rad, default=0) + _CLOSED_WITHIN_RAD
    return bool(gap_rad <= max_gap_rad)


def _region_area(name: str, region: Section) -> Area:
    """Return one region of a service area. A "discrete" region is a set of separate points."""
    if region.values.get("discrete") == "y":
        return Area(lines=region.rows_deg[:, None])
    return _enclosed_area(name, region)


def _enclosed_area(name: str, section: Section) -> Area:
    """Return the polygon whose corners are the points of a section. Refuse an invalid outline."""
    corners_deg = section.rows_deg
    if _is_closed(section) and len(corners_deg) > 1:
        corners_deg = corners_deg[:-1]
    try:
        return Polygon(*corners_deg.T)
    except BadOutline as fault:
        raise fault.located(name, section.places) from None


def _listed(items: Sequence[str], limit: int = 5) -> str:
    """Return the first items separated by commas, with an ellipsis if there are more."""
    shown = [*items[:limit], "…"] if len(items) > limit else items
    return ", ".join(shown)
