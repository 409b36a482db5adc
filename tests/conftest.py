import os

import pytest


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not (os.getenv("CI") or os.getenv("ORBSTAT_SLOW")):
        pytest.skip("a long sweep: set ORBSTAT_SLOW=1 to run it")
