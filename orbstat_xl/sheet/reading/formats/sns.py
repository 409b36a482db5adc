"""The tables `orbit` and `phase` of the ITU's Space Network System (SNS), as in version 10.5."""

from typing import NamedTuple

import numpy as np

from orbstat_xl.errors import WrongKind
from orbstat_xl.geometry.arrays import Bools
from orbstat_xl.itu.s1256 import MAX_SATELLITES
from orbstat_xl.sheet.reading import orbit_columns as columns
from orbstat_xl.sheet.reading.cells import Cell, quote
from orbstat_xl.sheet.reading.grid import Grid, Reading
from orbstat_xl.sheet.reading.messages import counted, short_list
from orbstat_xl.sheet.reading.table.columns import Column, Schema, TableKind
from orbstat_xl.sheet.reading.table.parsed import ParsedTable, read_table

PLANE_ID = Column("orb_id", None, symbols="orb_id")
SATELLITE_ID = Column("orb_sat_id", None, symbols="orb_sat_id")
_NOTICE = Column("ntc_id", None)
_ORBIT_SET = Column("orbit_set_id", None)
_CONFIGURATION_TYPE = Column("multi_config_type", None)
_ACTION = Column("act_code", None)

_PHASE_FIELDS = {
    "ntc_id": _NOTICE,
    "orb_id": PLANE_ID,
    "orb_sat_id": SATELLITE_ID,
    "phase_ang": columns.PHASE_ANGLE,
    "act_code": _ACTION,
}
_UNUSED_PHASE_FIELDS = "itu_sat_id f_res8 d_discontinued d_ref t_ref f_cmp_rec"
_UNUSED_ORBIT_FIELDS = """
    prd_ddd prd_hh prd_mm op_ht_km op_ht op_ht_exp f_stn_keep f_alt_keep attch_alt apog_dist
    perig_dist rpt_prd_dd rpt_prd_hh rpt_prd_mm rpt_prd_ss f_precess precession keep_rnge
    f_sunsynch lt_type lt_ref f_inuse f_cmp_pha
"""
_UNUSED_NON_GEO_FIELDS = """
    sat_name nbr_sat_nh nbr_sat_sh nbr_plane nbr_sat_td density avg_dist f_x_zone x_zone f_sdm
    f_constell nbr_config examset_type
"""

PHASE_SCHEMA = Schema(
    "the SNS table phase",
    signature=frozenset({"orb_sat_id", "phase_ang"}),
    fields=_PHASE_FIELDS,
    unused_fields=frozenset(_UNUSED_PHASE_FIELDS.split()),
)
ORBIT_SCHEMA = Schema(
    "the SNS table orbit",
    signature=frozenset({"orb_id", "ntc_id", "nbr_sat_pl", "inclin_ang", "perig_arg", "apog_exp"}),
    # A query may have joined the tables `phase` and `non_geo` to it.
    fields=_PHASE_FIELDS
    | {
        "nbr_sat_pl": columns.SATELLITES_PER_PLANE,
        "orbit_set_id": _ORBIT_SET,
        "right_asc": columns.RAAN,
        "long_asc": columns.NODE_LONGITUDE,
        "inclin_ang": columns.INCLINATION_ANGLE,
        "apog_km": columns.APOGEE,
        "perig_km": columns.PERIGEE,
        "perig_arg": columns.ARGUMENT_OF_PERIGEE,
        "apog": columns.APOGEE_DIGITS,
        "apog_exp": columns.APOGEE_EXPONENT,
        "perig": columns.PERIGEE_DIGITS,
        "perig_exp": columns.PERIGEE_EXPONENT,
        "ref_body": columns.CENTRAL_BODY,
        "multi_config_type": _CONFIGURATION_TYPE,
    },
    unused_fields=frozenset(
        f"{_UNUSED_ORBIT_FIELDS} {_UNUSED_PHASE_FIELDS} {_UNUSED_NON_GEO_FIELDS}".split()
    ),
)
PHASES = TableKind((PLANE_ID, SATELLITE_ID, columns.PHASE_ANGLE), schemas=(PHASE_SCHEMA,))


class Phase(NamedTuple):
    """A row of the table `phase`."""

    notice: str
    """Its ntc_id, or an empty text."""
    plane: str
    """Its orb_id."""
    angle_deg: float
    """The satellite's angle from the ascending node."""


def identifiers(table: ParsedTable, column: Column) -> list[str]:
    """Return a column of identifiers or codes. They are empty if the table lacks the column."""
    if not table.has(column):
        return [""] * len(table.places)
    return [_identifier(cell) for cell in table.cells(column)]


def notice_of(table: ParsedTable) -> str:
    """Return the notice to which a table's rows belong, or nothing if none is given."""
    return max(identifiers(table, _NOTICE), default="")


def rows_in_force(table: ParsedTable, what: str) -> Bools:
    """Tell which rows `act_code` does not suppress. `what` names a row: "plane" or "satellite".

    The codes are A (add), M (modify) and S (suppress), and M gives a warning. The table is refused
    if it has any other code that is not blank, or if all its rows are suppressed.
    """
    actions = identifiers(table, _ACTION)
    for action, place in zip(actions, table.places, strict=True):
        if action not in ("", "A", "M", "S"):
            raise WrongKind(
                f"The act_code in {place} of {table.name} is {quote(action)}: give A, M or S, or "
                "leave it blank."
            )
    in_force = np.array([action != "S" for action in actions], bool)
    if not in_force.any():
        raise WrongKind(
            f"{table.name} has only suppressed {what}s (act_code S): give those in force."
        )
    if not in_force.all():
        table.note(f"act_code suppresses {counted(int((~in_force).sum()), what)}.")
    if "M" in actions:
        table.warn(f"act_code marks a modification, which may list only some of the {what}s.")
    return in_force


def require_one_system(table: ParsedTable) -> None:
    """Refuse several notices, or several alternative sets of orbits. They must not be added."""
    groups = {_NOTICE: "notices"}
    # The type "S" says that all the orbit sets form a single configuration.
    if set(identifiers(table, _CONFIGURATION_TYPE)) != {"S"}:
        groups[_ORBIT_SET] = "alternative orbit sets"
    for column, what in groups.items():
        found = sorted(set(identifiers(table, column)) - {""})
        if len(found) > 1:
            raise WrongKind(
                f"{table.name} holds {len(found)} {what} ({column.name} {short_list(found)}), "
                "which must not be added together: keep the rows of just one."
            )


def read_phases(name: str, grid: Grid) -> Reading[tuple[Phase, ...]]:
    """Read the table `phase`, which has one row for each satellite."""
    return read_table(name, grid, PHASES, _phases, MAX_SATELLITES)


def _identifier(cell: Cell) -> str:
    """Return an identifier in one spelling, so that 7, "7" and "007" are equal."""
    if cell is None:
        return ""
    return quote(cell).strip('"').upper().lstrip("0") or "0"


def _phases(table: ParsedTable) -> tuple[Phase, ...]:
    """Return the rows of the table `phase` that are in force. A repeated satellite is refused."""
    if not table.has(PLANE_ID):
        raise table.missing(PLANE_ID)
    table.keep_records(rows_in_force(table, "satellite"))
    notices, planes = identifiers(table, _NOTICE), identifiers(table, PLANE_ID)
    satellites = identifiers(table, SATELLITE_ID)
    seen = set()
    for place, notice, plane, satellite in zip(
        table.places, notices, planes, satellites, strict=True
    ):
        if not plane:
            raise WrongKind(f"In {table.name}, {place} has no orb_id: fill it in.")
        if satellite and (notice, plane, satellite) in seen:
            raise WrongKind(f"In {table.name}, {place} repeats a satellite: remove it.")
        seen.add((notice, plane, satellite))
    return tuple(map(Phase, notices, planes, table.numbers(columns.PHASE_ANGLE).tolist()))
