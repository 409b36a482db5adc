"""The working cells of PfdAggS1256 that search for the maximum pfd, for the planes and the list.

The power only shifts the pfd, and the limit only judges it. So each search is made at 0 dBW, in
cells that depend on neither, and plain formulas add the power. After a change of power, only one
call for each system is repeated: its ORB_CHECK, because a warning may quote a pfd.
"""

from collections.abc import Mapping
from typing import NamedTuple

from orbstat_xl.itu.s1256 import LIMIT_DBW_M2
from orbstat_xl.templates.kit import Page, Status, call, orb_check
from orbstat_xl.templates.kit.status import build_status
from orbstat_xl.templates.pfd_agg_s1256.inputs import (
    LIST_OVERRIDES,
    PLANE_INPUTS,
    SATELLITE_LIST,
    SystemInputs,
    number_for_list,
)

_LEVEL_OUTPUTS = ("pfd", "ceiling")
"""The outputs of a search that rise with the power."""
_POSITION_OUTPUTS = ("time", "delta_raan", "gso_inclination")
"""The outputs of a search that exist only if all the satellites form one shell."""
_FINISHED_GAP_DB = 0.02
"""A search that has finished leaves its upper bound at most this far above the maximum."""
_NO_PATTERN = {"COUNTA(pattern)=0": "The sheet Pattern is empty: paste the antenna pattern there."}


class PfdSearch(NamedTuple):
    """The working cells of one system's search. None of them depends on the power or the limit."""

    inputs: SystemInputs
    status: Status
    """It holds no error if the search has a result."""
    at_zero_dbw: dict[str, str]
    """The cell with each output of the search, by its `output` word."""
    satellite_count: str
    shell_count: str


class PfdSearches(NamedTuple):
    """The searches of both systems, and the working cells for the one that the form shows."""

    planes: PfdSearch
    listed: PfdSearch
    status: Status
    """It holds no error if the search of the system that is shown has a result."""
    satellite_count: str


def write_searches(page: Page, planes: SystemInputs, listed: SystemInputs) -> PfdSearches:
    """Write both searches, and the cell `uses_list`, which chooses the one that is shown."""
    cell = page.book.data.cell
    cell("There is a list", "COUNTA(satellites)+COUNTA(phases)>0", "uses_list")
    of_planes, of_list = _search_planes(page, planes), _search_list(page, listed)
    ok = cell("The search has a result", of_system(of_list.status.ok, of_planes.status.ok))
    notes = cell("Notes of the search", of_system(of_list.status.notes, of_planes.status.notes))
    status = of_list.status._replace(name="system_status", ok=ok, trusted=ok, notes=notes)
    count = cell("Satellites", of_system(of_list.satellite_count, of_planes.satellite_count))
    return PfdSearches(of_planes, of_list, status, count)


def of_system(of_list: str, of_planes: str) -> str:
    """Return formula text for the list's value if there is a list, or else for the planes'."""
    return f"IF(uses_list,{of_list},{of_planes})"


def _search_planes(page: Page, planes: SystemInputs) -> PfdSearch:
    """Write the search for the regular planes, with the names `status`, `pfd` and so on."""
    input_names = [*PLANE_INPUTS, "max_gso_inclination_deg", "step_deg"]
    status = _check_search(page, planes, input_names, {}, [])
    product = f"{page.number('planes')}*{page.number('sats_per_plane')}"
    satellite_count = _guarded_cell(page, status, "Satellites in the planes", product)
    outputs = _outputs(page, planes, status, shell_count="1")
    search = PfdSearch(planes, status, outputs, satellite_count, shell_count="1")

    final_status = _check_power(page, search, [*input_names, "power_dbw_4khz"], {}, [])
    _define_results(page, search, final_status, page.number("power_dbw_4khz"))
    return search


def _search_list(page: Page, listed: SystemInputs) -> PfdSearch:
    """Write the search for the list, with the names `list_status`, `list_pfd` and so on."""
    input_names = ["list_max_gso_inclination_deg", "list_step_deg", "shell_tolerance_km"]
    missing = {"COUNTA(satellites)=0": "The sheet Satellites is empty: paste the orbits there."}
    fit_checks = ["satellites_fits", "phases_fits"]
    phases_check = f'IF(COUNTA(phases)=0,"OK",{orb_check("ORBIT_LIST", "satellites", "phases")})'
    status = _check_search(page, listed, input_names, missing, [*fit_checks, phases_check])
    orbit_table = call("ORBIT_LIST", "satellites", "phases")
    satellite_count = _guarded_cell(page, status, "Satellites in the list", f"ROWS({orbit_table})")
    shell_table = call("ORBIT_SHELLS", SATELLITE_LIST, listed.options[-1])
    shell_count = _guarded_cell(page, status, "Shells in the list", f"ROWS({shell_table})-1")
    outputs = _outputs(page, listed, status, shell_count)
    search = PfdSearch(listed, status, outputs, satellite_count, shell_count)

    phases_warnings = _guarded_cell(page, status, "Warnings about the phases", phases_check)
    missing['AND(list_power_dbw_4khz="",power_dbw_4khz="")'] = "The power is blank: fill it in."
    checks = [*fit_checks, f'IF({status.ok},{phases_warnings},"OK")']
    input_names.insert(0, "list_power_dbw_4khz")
    final_status = _check_power(page, search, input_names, missing, checks)
    _define_results(page, search, final_status, number_for_list(page, "power_dbw_4khz"))
    return search


def _check_search(
    page: Page,
    system: SystemInputs,
    input_names: list[str],
    missing: Mapping[str, str],
    checks: list[str],
) -> Status:
    """Write the status of a search at 0 dBW. Its errors and notes are shown, but no warnings."""
    checks = [*checks, "pattern_fits", orb_check(*system.search("pfd", power="0"))]
    return _build_status(page, f"{system.prefix}search", input_names, missing, checks, blanks="")


def _check_power(
    page: Page,
    search: PfdSearch,
    input_names: list[str],
    missing: Mapping[str, str],
    checks: list[str],
) -> Status:
    """Write the named status of a system: that of its search, with the user's power."""
    system, cell = search.inputs, page.book.data.cell
    # This check has a cell of its own, or the status would also ask for its notes at every edit.
    power = f'IF({system.power}="","",{system.power})'  # Calc would pass a blank cell as 0.
    check = orb_check(*system.search("pfd", power))
    at_power = cell(
        "Check at your power", f"IF({search.status.ok},{check},{search.status.formula})"
    )
    status = _build_status(
        page,
        f"{system.prefix}status",
        input_names,
        missing,
        [*checks, "pattern_fits", at_power],
        blanks=f"{system.prefix}blank_inputs",
    )
    cell(status.name, status.formula, status.name)
    return status


def _build_status(
    page: Page,
    name: str,
    input_names: list[str],
    missing: Mapping[str, str],
    checks: list[str],
    blanks: str,
) -> Status:
    """Write a status that tests the named inputs, then that nothing is missing, then the checks.

    `missing` has a test and a message for each required input that `input_names` do not cover.
    """
    inputs = [page.fields[name] for name in input_names]
    mentioned = [page.fields[name] for name in dict.fromkeys([*input_names, *LIST_OVERRIDES])]
    tests = {**missing, **_NO_PATTERN}
    return build_status(page.book, name, checks, inputs, mentioned, blanks, None, tests)


def _outputs(page: Page, system: SystemInputs, status: Status, shell_count: str) -> dict[str, str]:
    """Write a working cell for each output of the search at 0 dBW, and return their addresses."""
    cells = {}
    for output in (*_LEVEL_OUTPUTS, *_POSITION_OUTPUTS, "visible"):
        formula = f'_xlfn.IFNA({call(*system.search(output, power="0"))},"none")'
        if output in _POSITION_OUTPUTS:  # This saves sending a long list to get no answer.
            formula = f'IF({shell_count}>1,"none",{formula})'
        cells[output] = _guarded_cell(page, status, f"{system.prefix}{output} at 0 dBW", formula)
    return cells


def _define_results(page: Page, search: PfdSearch, status: Status, power_dbw: str) -> None:
    """Define the named results of a system at the user's power, judged against −168 dB(W/m²)."""
    prefix = search.inputs.prefix
    formulas = dict(search.at_zero_dbw)
    for output in _LEVEL_OUTPUTS:
        level = search.at_zero_dbw[output]
        formulas[output] = f"IF(ISNUMBER({level}),{level}+{power_dbw},{level})"
    formulas["margin"] = f"{LIMIT_DBW_M2}-{prefix}pfd"
    # A grid's upper bound is the text "none", which compares as greater than every number.
    is_proved = f"{prefix}ceiling<={LIMIT_DBW_M2}+{_FINISHED_GAP_DB}"
    passing = f'IF({is_proved},{status.passing("PASS")},"")'
    formulas["verdict"] = f'IF({prefix}margin>=0,{passing},"FAIL")'
    for output, formula in formulas.items():
        _guarded_cell(page, status, prefix + output, formula, name=prefix + output)


def _guarded_cell(page: Page, status: Status, label: str, formula: str, name: str = "") -> str:
    """Write a working cell that is empty while a status holds an error, and return its address."""
    return page.book.data.cell(label, f'IF({status.ok},{formula},"")', name)
