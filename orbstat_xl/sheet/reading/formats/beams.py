"""The areas in a .gxt file: its service area, or where a beam reaches one of its levels."""

from collections.abc import Sequence

import numpy as np

from orbstat_xl.errors import NoAnswer, OutOfRange, WrongKind, show
from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.areas.area import Area, Ring, nested
from orbstat_xl.geometry.areas.horizon import closed_along_rim
from orbstat_xl.geometry.arrays import Floats
from orbstat_xl.geometry.polygon import BadOutline, Polygon
from orbstat_xl.itu.basics import GSO_HORIZON_RAD
from orbstat_xl.sheet.reading.cells import quote
from orbstat_xl.sheet.reading.formats.gxt import Diagram, Section, read_gxt_cells
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.messages import Message
from orbstat_xl.sheet.reading.numbers import normalise

_HIGHEST_END_DEG = 5.0  # of elevation: an end above this was cut by something else
_HORIZON_MARGIN_RAD = np.radians(0.3)
_CLOSED_RAD = np.radians(0.02)  # GIMS rounds to hundredths of a degree
_WIDEST_CLOSING_EDGE = 1.5  # times the longest other edge
_SAME_LEVEL_DB = 1e-6


def read_beams(name: str, grid: Grid) -> Reading[tuple[Diagram, ...]]:
    """The diagrams of a pasted file that have gain contours."""
    diagrams = read_gxt_cells(name, grid)
    if diagrams is None:
        raise WrongKind(f"{name} holds no .gxt text: paste the whole file into one column.")
    if not any(diagram.contours for diagram in diagrams):
        raise WrongKind(f"{name} has a service area, and no contour: give it as the area itself.")
    return Reading(tuple(diagram for diagram in diagrams if diagram.contours))


def only_area(name: str, diagrams: Sequence[Diagram]) -> Reading[Area]:
    """The file's service area, or else its only contour."""
    served = [diagram for diagram in diagrams if diagram.regions]
    contours = [contour for diagram in diagrams for contour in diagram.contours]
    if len(served) > 1:
        raise WrongKind(
            f"{name} holds {len(served)} service areas ({_listed([x.label for x in served])}): "
            "select the rows of just one, from its [SAHeader] on."
        )
    if served:
        served[0].require_whole(name)
        area = Area.union([_region(name, region) for region in served[0].regions])
        warning = Message.warning(f"{name} was read as its service area, not as a gain contour.")
        return Reading(area, (warning,) if contours else ())
    if len(contours) > 1:
        raise WrongKind(
            f"{name} holds {len(contours)} contours ({_listed([x.title for x in contours])}): "
            "choose a level with GXT_CONTOUR, or select the rows of just one."
        )
    [diagram], [contour] = diagrams, contours
    if _is_closed(contour) or not _ends_on_a_horizon(contour, diagram.satellite_lon_deg):
        points = sphere.from_lon_lat_rows(contour.rows_deg)
        edges_rad = sphere.angle_between_rad(points, np.roll(points, 1, axis=0))
        if edges_rad[0] <= _WIDEST_CLOSING_EDGE * edges_rad[1:].max(initial=0) + _CLOSED_RAD:
            joined = Message.warning(
                f"in {name}, the contour's last point was joined to its first."
            )
            return Reading(_outline(name, contour), () if _is_closed(contour) else (joined,))
    return _level_area(name, diagram, contours)


def contour_area(gxt: Sequence[Diagram], gain_db: float, beam: str | None = None) -> Reading[Area]:
    """The area at or above one of a beam's levels."""
    diagram = chosen_diagram(gxt, beam)
    levels = [contour.number("gain") for contour in diagram.contours]
    if None in levels:
        title = diagram.contours[levels.index(None)].title
        raise WrongKind(f"Contour {title} of gxt has no gain= line: paste the whole file.")
    contours = [each for each in diagram.contours if abs(_gain(each) - gain_db) < _SAME_LEVEL_DB]
    if not contours:
        known = sorted({_gain(contour) for contour in diagram.contours}, reverse=True)
        raise NoAnswer(
            f"gain_db is {show(gain_db)}, but nothing is interpolated: give one of the file's "
            f"levels ({', '.join(map(show, known))})."
        )
    return _level_area("gxt", diagram, contours)


def contour_rows(
    gxt: Sequence[Diagram], gain_db: float, beam: str | None = None
) -> Reading[list[tuple[str, float, float]]]:
    """The same area as rows of a name, a longitude and a latitude."""
    contour = contour_area(gxt, gain_db, beam)
    rows = [
        (f"part {number}.{hole} hole" if hole else f"part {number}", lon, lat)
        for number, part in enumerate(contour.value.parts, 1)
        for hole, ring in enumerate(part)
        for lon, lat in (ring.rows_deg - 360 * np.round(ring.rows_deg / 360)).round(9).tolist()
    ]
    return Reading(rows, contour.messages)


def chosen_diagram(diagrams: Sequence[Diagram], beam: str | None) -> Diagram:
    """The one that `beam` names, by the first words of its label or its number in the file."""
    wanted = normalise(beam or "").upper()
    found = [each for each in diagrams if f"{each.label} ".startswith(f"{wanted} ".lstrip())]
    found = found or [x for number, x in enumerate(diagrams, 1) if wanted == f"NO. {number}"]
    if len(found) == 1:
        return found[0]
    labels = [each.label for each in diagrams]
    choices = [x if labels.count(x) == 1 and x else f"no. {n}" for n, x in enumerate(labels, 1)]
    raise WrongKind(
        f"beam is {quote(beam)}, which fits {len(found) or 'none'} of the file's diagrams: "
        f"give one of {_listed([quote(choice) for choice in choices], 20)}."
    )


def _level_area(name: str, diagram: Diagram, contours: list[Section]) -> Reading[Area]:
    """A place is in if a path from the peak crosses the contours an even number of times."""
    diagram.require_whole(name)
    rings = [r for x in contours if _is_closed(x) for p in _outline(name, x).parts for r in p]
    cut = [contour for contour in contours if not _is_closed(contour)]
    level_db = _gain(contours[0])
    witness = _witness(diagram, level_db)

    if not cut:
        if not rings:
            raise NoAnswer(f"Contour {contours[0].title} of {name} encloses nothing: use another.")
        area = Area(nested(rings))
        if _agrees(area, witness, level_db):
            return Reading(area)
        if witness in diagram.boresights:
            text = f"in {name}, the boresight is outside the contour, whose inside was still taken."
            return Reading(area, (Message.warning(text),))
    if diagram.satellite_lon_deg is not None and witness:
        nadir = sphere.from_lat_lon(0.0, diagram.satellite_lon_deg)
        for contour in cut:
            _require_ends_near_horizon(name, contour, nadir)
        lines, others = [each.rows_deg for each in cut], [ring.rows_deg for ring in rings]
        for loops in closed_along_rim(lines, others, nadir, GSO_HORIZON_RAD):
            area = Area(nested(rings + [Ring(loop) for loop in loops]))
            text = f"in {name}, the contour was closed along the horizon, on the side of the peak."
            if _agrees(area, witness, level_db):
                return Reading(area, (Message.warning(text),))
    raise WrongKind(
        f"Contour {(cut or contours)[0].title} of {name} is open, as when it is cut by the "
        "horizon: paste the whole file, with long_nom and a boresight in view, or add points that "
        "close it."
    )


def _witness(diagram: Diagram, level_db: float) -> Section | None:
    """Return a contour or a boresight whose known gain shows which side of a level is inside.

    A higher contour is the best witness, because a boresight may be a mere placeholder.
    """
    higher = [each for each in diagram.contours if _gain(each) > level_db]
    boresights = [each for each in diagram.boresights if _gain(each) >= level_db]
    lower = [each for each in diagram.contours if _gain(each) < level_db]
    return max(higher or boresights or lower, key=_gain, default=None)


def _agrees(area: Area, witness: Section | None, level_db: float) -> bool:
    """Tell whether a witness lies inside an area if, and only if, its gain reaches the level."""
    if witness is None:
        return True
    inside = area.contains(sphere.from_lon_lat_rows(witness.rows_deg)).mean() > 0.5
    return bool(inside) == (_gain(witness) >= level_db)


def _require_ends_near_horizon(name: str, contour: Section, nadir: Floats) -> None:
    central_rad = sphere.angle_between_rad(sphere.from_lon_lat_rows(contour.rows_deg), nadir)
    ends_deg = np.degrees(sphere.elevation_rad(central_rad[[0, -1]], np.cos(GSO_HORIZON_RAD)))
    if np.abs(ends_deg).max() > _HIGHEST_END_DEG:
        end = -np.abs(ends_deg).argmax()
        raise OutOfRange(
            f"Contour {contour.title} of {name} is open, and ends at {contour.places[end]}, where "
            f"the satellite's elevation is {ends_deg[end]:.1f}°, far from the horizon: add points "
            "that close it, and end on its first point."
        )


def _ends_on_a_horizon(contour: Section, satellite_lon_deg: float | None) -> bool:
    """Whether it ends on the satellite's horizon, or on any if the satellite is unknown."""
    lon_deg, lat_deg = contour.rows_deg[[0, -1]].T
    cos_lat = np.maximum(np.cos(np.radians(lat_deg)), 1e-9)
    offset_deg = np.degrees(sphere.arccos(np.cos(GSO_HORIZON_RAD) / cos_lat))
    nadirs_deg, margin_rad = (
        np.append(lon_deg - offset_deg, lon_deg + offset_deg),
        _HORIZON_MARGIN_RAD,
    )
    if satellite_lon_deg is not None:
        nadirs_deg, margin_rad = np.array([satellite_lon_deg]), np.radians(_HIGHEST_END_DEG)
    nadirs = sphere.from_lat_lon(0.0, nadirs_deg)[:, None]
    points = sphere.from_lon_lat_rows(contour.rows_deg)
    beyond_rad = sphere.angle_between_rad(nadirs, points) - GSO_HORIZON_RAD
    ends_on_it = (np.abs(beyond_rad[:, [0, -1]]) < margin_rad).all(axis=1)
    return bool((ends_on_it & (beyond_rad < margin_rad).all(axis=1)).any())


def _is_closed(contour: Section) -> bool:
    ends = sphere.from_lon_lat_rows(contour.rows_deg[[0, -1]])
    return bool(sphere.angle_between_rad(*ends) < _CLOSED_RAD)


def _region(name: str, region: Section) -> Area:
    if region.values.get("discrete") == "y":
        return Area(lines=region.rows_deg[:, None])
    return _outline(name, region)


def _outline(name: str, section: Section) -> Area:
    rows_deg = section.rows_deg
    try:
        return Polygon(*rows_deg[: len(rows_deg) - (_is_closed(section) and len(rows_deg) > 1)].T)
    except BadOutline as fault:
        raise fault.located(name, section.places) from None


def _gain(section: Section) -> float:
    return section.number("gain") or 0.0


def _listed(items: Sequence[str], most: int = 5) -> str:
    return ", ".join(items[:most]) + ", …" * (len(items) > most)
