"""The "Separate" values of the validation report are what their oracles give, to the last digit."""

import pytest

from orbstat_xl.itu.published import read_table
from tests.oracles import worked_examples
from tests.validation import m1187


@pytest.mark.parametrize("example", read_table("sa1156"), ids=lambda row: f"{row['level']:g} dBW")
def test_sa1156(example):
    assert worked_examples.sa1156_percent(example) == pytest.approx(
        example["separate"], abs=example["last_digit"] / 2
    )


def test_m1187():
    angle_deg, distance_km = worked_examples.m1187_horizon(780)
    assert (round(angle_deg, 3), round(distance_km, 1)) == (m1187.ANGLE_DEG, m1187.DISTANCE_KM)
