"""The old place of tests/oracles/leo.py, from which the tests of VisibilityS1257 import."""

from tests.oracles.leo import aim_point, counted_percent, look, off_axis_deg

__all__ = ["aim_point", "counted_percent", "look", "off_axis_deg"]
