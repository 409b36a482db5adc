"""Finding the true maximum of every shell of a system, each by the search that suits it."""

from collections.abc import Sequence

from orbstat_xl.geometry.parallel import map_in_threads
from orbstat_xl.itu.profiles import Profile
from orbstat_xl.itu.s1256.constellation import Shell
from orbstat_xl.itu.s1256.search import tuning
from orbstat_xl.itu.s1256.search.best import SearchOutcome
from orbstat_xl.itu.s1256.search.branch_and_bound import ShellSearch
from orbstat_xl.itu.s1256.search.small_shells import search_small_shells


def search_shells(
    shells: Sequence[Shell], pattern: Profile, max_gso_inclination_rad: float
) -> list[SearchOutcome]:
    """Return the best geometry of each shell, and an upper bound on its sum.

    If there are many small shells, they are searched together first. Every other shell, and any
    small one that was not proved in that way, then gets a search of its own.

    Parameters
    ----------
    shells
        The shells, which share one budget in proportion to their numbers of satellites.
    pattern
        The antenna gain in dBi, against the off-nadir angle in degrees.
    max_gso_inclination_rad
        The maximum inclination of the test point, in radians.
    """
    satellite_count = sum(shell.count for shell in shells)

    def search_together(batch: list[Shell]) -> dict[Shell, SearchOutcome]:
        return search_small_shells(batch, pattern, max_gso_inclination_rad)

    def search_alone(shell: Shell) -> SearchOutcome:
        budget = max(tuning.BUDGET * (shell.count / satellite_count), tuning.MIN_SHELL_BUDGET)
        return ShellSearch(shell, pattern, max_gso_inclination_rad, budget).run()

    outcomes: dict[Shell, SearchOutcome] = {}
    for proved in map_in_threads(search_together, _batches_of_small_shells(shells)):
        outcomes |= proved
    remaining = [shell for shell in shells if shell not in outcomes]
    outcomes.update(zip(remaining, map_in_threads(search_alone, remaining), strict=True))
    return [outcomes[shell] for shell in shells]


def _batches_of_small_shells(shells: Sequence[Shell]) -> list[list[Shell]]:
    """Return the small shells in batches of equal size, or no batch if there are only a few."""
    small = [shell for shell in shells if shell.count <= tuning.MAX_SATELLITES_IN_SMALL_SHELL]
    if len(small) < tuning.MIN_SHELLS_IN_BATCH:
        return []
    batch_count = 1 + (len(small) - 1) // tuning.MAX_SHELLS_IN_BATCH
    return [small[first::batch_count] for first in range(batch_count)]
