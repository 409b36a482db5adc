import threading

import pytest

from orbstat_xl.geometry import parallel


def test_results_keep_the_order_of_the_items_though_the_first_ends_last(monkeypatch):
    monkeypatch.setattr(parallel, "available_cores", lambda: 2)
    last_has_run = threading.Event()

    def square(item):
        if item == 0:
            assert last_has_run.wait(timeout=30)
        if item == 4:
            last_has_run.set()
        return item**2

    assert parallel.map_in_threads(square, range(5)) == [0, 1, 4, 9, 16]


@pytest.mark.parametrize("cores", [1, 4])
def test_the_earliest_exception_is_raised(cores, monkeypatch):
    monkeypatch.setattr(parallel, "available_cores", lambda: cores)
    with pytest.raises(ValueError, match="'a'"):
        parallel.map_in_threads(int, ["1", "a", "b"])
    assert parallel.map_in_threads(int, []) == []
