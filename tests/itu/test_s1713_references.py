"""The recorded independent values of the validation report come from `oracles/s1713_tables.py`."""

import pytest

from tests.oracles import s1713_tables as oracle
from tests.validation.s1713 import FOOTPRINT, LINK, TABLE_1, TABLE_2, TABLE_4, UNEXPLAINED_DELTA_T

SEARCH_DEG = 0.0005  # What the random search leaves.


@pytest.mark.parametrize("row", TABLE_1, ids=lambda row: f"system {row['system']:.0f}")
def test_table_1(row):
    angle_deg, _ = oracle.table_1_minimum(row)
    assert angle_deg == pytest.approx(row["true_minimum"], abs=0.0005 + SEARCH_DEG)
    if row["system"] in UNEXPLAINED_DELTA_T:
        recorded = UNEXPLAINED_DELTA_T[row["system"]]
        assert oracle.table_1_delta_t_percent(row, *LINK) == pytest.approx(recorded, abs=0.0005)


@pytest.mark.parametrize(("row", "outline"), [*((x, None) for x in TABLE_2), (TABLE_4, FOOTPRINT)])
def test_tables_2_and_4(row, outline):
    found = oracle.annex_5_minimum(row, outline)
    assert found == pytest.approx(row["true_minimum"], abs=0.005 + SEARCH_DEG)
