"""The working cells of PfdAggS1256 that search for the maximum pfd, for the planes and the list."""

from collections.abc import Mapping, Sequence

from orbstat_xl.itu.s1256 import LIMIT_DBW_M2
from orbstat_xl.templates.kit import Page, call, orb_check
from orbstat_xl.templates.kit.status import Status, build_status
from orbstat_xl.templates.pfd_agg_s1256.inputs import LIST_OVERRIDES, PLANE_INPUTS, SystemInputs

_GEOMETRY_OUTPUTS = ("time", "delta_raan", "gso_inclination", "visible")
_FINISHED_GAP_DB = 0.02
"""A search that has finished leaves its upper bound at most this far above the maximum."""


def search_planes(page: Page, planes: SystemInputs) -> Status:
    """Write the status and the results of the regular planes, and return the status."""
    return _search(page, planes, [*PLANE_INPUTS, *LIST_OVERRIDES], missing={}, checks=[])


def search_list(page: Page, listed: SystemInputs) -> Status:
    """Write the status and the results of the list of satellites, and return the status."""
    input_names = [*(f"list_{name}" for name in LIST_OVERRIDES), "shell_tolerance_km"]
    missing = {
        "COUNTA(satellites)=0": "The sheet Satellites is empty: paste the orbits there.",
        'AND(list_power_dbw_4khz="",power_dbw_4khz="")': "The power is blank: fill it in.",
    }
    phases_check = f'IF(COUNTA(phases)=0,"OK",{orb_check("ORBIT_LIST", "satellites", "phases")})'
    checks = ["satellites_fits", "phases_fits", phases_check]
    return _search(page, listed, input_names, missing, checks)


def of_system(name: str) -> str:
    """Return formula text for the list's result with this name, or else for that of the planes."""
    return f"IF(uses_list,list_{name},{name})"


def _search(
    page: Page,
    system: SystemInputs,
    input_names: Sequence[str],
    missing: Mapping[str, str],
    checks: Sequence[str],
) -> Status:
    """Write one system's status and results in named working cells, and return the status.

    `missing` has a test and a message for each required input that `input_names` do not cover.
    """
    prefix, cell = system.prefix, page.book.data.cell
    no_pattern = {"COUNTA(pattern)=0": "The sheet Pattern is empty: paste the antenna there."}
    status = build_status(
        page.book,
        f"{prefix}status",
        [*checks, "pattern_fits", orb_check(*system.search("pfd"))],
        [page.fields[name] for name in input_names],
        [page.fields[name] for name in dict.fromkeys([*input_names, *LIST_OVERRIDES])],
        f"{prefix}blank_inputs",
        None,
        {**missing, **no_pattern},
    )
    cell(status.name, status.formula, status.name)

    formulas = {
        output: f'_xlfn.IFNA({call(*system.search(output))},"none")'
        for output in ("pfd", "ceiling", *_GEOMETRY_OUTPUTS)
    }
    formulas["margin"] = f"{LIMIT_DBW_M2}-{prefix}pfd"
    # A grid's upper bound is the text "none", which compares as greater than every number.
    is_proved = f"{prefix}ceiling<={LIMIT_DBW_M2}+{_FINISHED_GAP_DB}"
    passing = f'IF({is_proved},{status.passing("PASS")},"")'
    formulas["verdict"] = f'IF({prefix}margin>=0,{passing},"FAIL")'
    for output, formula in formulas.items():
        cell(prefix + output, f'IF({status.ok},{formula},"")', prefix + output)
    return status
