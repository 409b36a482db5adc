"""Placing the satellites in each plane of a list: at their filed phases, or evenly."""

import collections
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Floats, Ints
from orbstat_xl.itu.s1256 import require_count
from orbstat_xl.sheet.reading.formats import sns
from orbstat_xl.sheet.reading.grid import Reading
from orbstat_xl.sheet.reading.messages import Message
from orbstat_xl.sheet.reading.orbits import elements
from orbstat_xl.sheet.reading.orbits.elements import ANOMALY


@dataclass(frozen=True)
class SatelliteList:
    """One row of elements for each satellite. Two lists are equal if their numbers are."""

    rows: tuple[tuple[float, ...], ...]
    """Apogee and perigee (km), inclination, RAAN, argument of perigee, mean anomaly (degrees)."""
    labels: tuple[str, ...] = field(compare=False)
    """How a message names each satellite."""

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        """Return the rows as an array, which is how the methods of S.1256 take them."""
        return np.array(self.rows, float)


@dataclass(frozen=True, eq=False)
class PlaneList:
    """A list whose planes are not yet filled with satellites."""

    name: str
    """The name of the argument or the file, for messages."""
    rows: Floats
    """The elements of each plane's first satellite. The mean anomaly is NaN if none is given."""
    counts: Ints | None
    """The satellites in each plane, or None if the table does not say."""
    labels: list[str]
    """How a message names each plane."""
    plane_ids: list[str]
    """The orb_id of each plane of an SNS table."""
    notice: str = ""
    """The ntc_id of an SNS table."""
    suppressed_ids: frozenset[str] = frozenset()
    """The orb_id of each plane that the filing suppresses."""


def fill_planes(
    planes: PlaneList, phases: tuple[sns.Phase, ...] | None = None
) -> Reading[SatelliteList]:
    """Return every satellite of a list of planes.

    A plane that has rows in the SNS table `phases` gets its satellites at those phase angles. In
    any other plane, the satellites are spread evenly in mean anomaly, from the first one on.
    """
    phases_by_row, messages = _phase_angles_by_row(planes, phases or ())
    counts = _counts_with_phases(planes, phases_by_row)
    require_count(counts.sum())
    messages += _report_missing_phases(planes, phases_by_row, has_phase_table=bool(phases))

    # The satellites are listed plane by plane. `first_satellites` is the row at which each plane
    # begins, and `index_in_plane` counts each satellite from there.
    plane_of_satellite = np.repeat(np.arange(len(counts)), counts)
    rows = np.nan_to_num(planes.rows)[plane_of_satellite]
    first_satellites = np.cumsum(counts) - counts
    index_in_plane = np.arange(len(rows)) - first_satellites[plane_of_satellite]
    spread_deg = (rows[:, ANOMALY] + 360 * index_in_plane / counts[plane_of_satellite]) % 360
    rows[:, ANOMALY] = np.where(index_in_plane > 0, spread_deg, rows[:, ANOMALY])
    for plane, angles_deg in phases_by_row.items():
        in_plane = slice(first_satellites[plane], first_satellites[plane] + counts[plane])
        rows[in_plane, ANOMALY] = elements.mean_anomaly_at_phase_deg(
            rows[in_plane], np.array(angles_deg)
        )
    labels = tuple(planes.labels[plane] for plane in plane_of_satellite)
    return Reading(SatelliteList(tuple(map(tuple, rows.tolist())), labels), tuple(messages))


def _phase_angles_by_row(
    planes: PlaneList, phases: tuple[sns.Phase, ...]
) -> tuple[dict[int, list[float]], list[Message]]:
    """Return the filed phase angles by the index of their plane, and messages about unused ones.

    With no phases, both results are empty. The phases are refused if the planes lack unique
    identifiers or have phases of their own, if their notice is ambiguous, or if none of them
    belongs to any of the planes.
    """
    if not phases:
        return {}, []
    row_by_plane_id = {plane_id: row for row, plane_id in enumerate(planes.plane_ids)}
    has_unique_ids = "" not in row_by_plane_id and len(row_by_plane_id) == len(planes.rows)
    has_own_phases = not np.isnan(planes.rows[:, ANOMALY]).all()
    if not has_unique_ids or has_own_phases:
        raise WrongKind(
            f"phases completes the SNS table orbit: give {planes.name} one row for each orb_id, "
            "and no phase of its own."
        )
    if not planes.notice and len({phase.notice for phase in phases}) > 1:
        raise WrongKind(f"phases holds several notices: give {planes.name} its column ntc_id.")
    of_this_notice = [
        phase for phase in phases if not planes.notice or phase.notice in ("", planes.notice)
    ]
    angles_by_row = collections.defaultdict(list)
    for phase in of_this_notice:
        if phase.plane in row_by_plane_id:
            angles_by_row[row_by_plane_id[phase.plane]].append(phase.angle_deg)
    if not angles_by_row:
        raise WrongKind(
            f"No row of phases is for a plane of {planes.name}: check ntc_id and orb_id."
        )

    messages = []
    if other_count := len(phases) - len(of_this_notice):
        messages.append(Message.note(f"{other_count} of the rows of phases are for other notices."))
    known_ids = {*row_by_plane_id, *planes.suppressed_ids}
    if unmatched_count := sum(phase.plane not in known_ids for phase in of_this_notice):
        messages.append(
            Message.unused_input(
                f"{unmatched_count} of the rows of phases are for no plane of {planes.name}, and "
                "were ignored."
            )
        )
    return angles_by_row, messages


def _counts_with_phases(planes: PlaneList, phases_by_row: dict[int, list[float]]) -> Ints:
    """Return the satellites in each plane, after checking the stated numbers against the phases."""
    counts = np.ones(len(planes.rows), int) if planes.counts is None else planes.counts.copy()
    for row, angles_deg in phases_by_row.items():
        if planes.counts is not None and counts[row] != len(angles_deg):
            raise WrongKind(
                f"Plane {planes.plane_ids[row]} has {counts[row]} satellites in {planes.name}, but "
                f"{len(angles_deg)} in phases: give the whole of both tables."
            )
        counts[row] = len(angles_deg)
    return counts


def _report_missing_phases(
    planes: PlaneList, phases_by_row: dict[int, list[float]], has_phase_table: bool
) -> list[Message]:
    """Report the planes whose satellites have no stated position, and so are spread evenly.

    A plane has a position if its row has a mean anomaly, or if its row's index is a key of
    `phases_by_row`, which holds the phase angles from the SNS table phase. `has_phase_table` says
    whether the user gave that table. If a plane has no position and the list gives no numbers of
    satellites, the list is refused.
    """
    rows_without_anomaly = np.flatnonzero(np.isnan(planes.rows[:, ANOMALY]))
    missing = [row for row in rows_without_anomaly if row not in phases_by_row]
    if not missing:
        return []
    if planes.counts is None:
        raise WrongKind(
            f"Plane {planes.plane_ids[missing[0]]} of {planes.name} has neither a phase nor a "
            "number of satellites: add the column nbr_sat_pl."
        )
    text = (
        f"{planes.name} gives no phase for {len(missing)} of its planes, so their satellites were "
        "spread evenly from the perigee."
    )
    is_sns = all(planes.plane_ids)
    if is_sns:
        text += " For the filed phases, add the SNS table phase."
    # The SNS table orbit never has phases. By itself it is a standard file, and gets only a note.
    is_sns_alone = is_sns and not has_phase_table and len(missing) == len(planes.rows)
    return [Message.note(text) if is_sns_alone else Message.warning(text)]
