import pytest

from tests import validation


@pytest.mark.parametrize("module", validation.modules(), ids=lambda module: module.__name__)
def test_published_values_are_reproduced(module):
    misses = []
    for section in module.sections():
        assert section.rows, section.title
        for row in section.rows:
            expected = row.published if row.independent is None else row.independent
            allowed = row.tolerance * (abs(expected) if section.relative else 1)
            if not abs(row.ours - expected) <= allowed:
                misses.append(f"{section.title}, {row.case}: {row.ours} is not {expected}")
    assert misses == []
