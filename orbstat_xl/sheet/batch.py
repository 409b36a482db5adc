"""The arguments of a call on ranges, converted in bulk so that the method runs on arrays."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from orbstat_xl.errors import Refusal
from orbstat_xl.geometry.arrays import Ints
from orbstat_xl.sheet.arguments import Argument, Number
from orbstat_xl.sheet.reading.cells import refusal_text

_Objects: TypeAlias = NDArray[np.object_]


class Batch:
    """The converted arguments of a call on ranges, flattened to one entry per result cell."""

    def __init__(self, shape: tuple[int, int], singles: Mapping[str, Any]) -> None:
        self.shape, self._singles = shape, singles
        self.refusals: _Objects = np.empty(shape[0] * shape[1], dtype=object)
        self._good = np.ones(self.refusals.size, dtype=bool)
        self._fixed: dict[str, Any] = {}
        self._numbers: dict[str, NDArray[np.float64]] = {}
        self._choices: dict[str, _Objects] = {}

    def add(self, argument: Argument, rows: Sequence[Sequence[Any]], as_array: bool) -> None:
        """Take an argument's cells. Its numbers may reach the method together only `as_array`."""
        flat = list(itertools.chain.from_iterable(rows))

        def spread(values: Any, dtype: type) -> NDArray[Any]:
            own: NDArray[Any] = np.asarray(values, dtype=dtype).reshape(len(rows), -1)
            return np.broadcast_to(own, self.shape).ravel()

        if as_array and len(flat) > 1 and (numbers := _plain_numbers(argument, flat)) is not None:
            self._numbers[argument.name] = spread(numbers, float)
            return
        values, refusals = _read_all(argument, flat, self._singles)
        if any(refusals):
            refused = spread([bool(text) for text in refusals], bool) & self._good
            self.refusals[refused] = spread(refusals, object)[refused]
            self._good &= ~refused
        if len(flat) == 1:
            self._fixed[argument.name] = values[0]
            return
        if as_array and isinstance(argument, Number):
            self._numbers[argument.name] = spread(values, float)
            values = [None if value is None else ... for value in values]
        self._choices[argument.name] = spread(values, object)

    def groups(self) -> list[tuple[dict[str, Any], Ints]]:
        """The good cells, grouped by the arguments that cannot be arrays, with those arguments."""
        good = np.flatnonzero(self._good)
        if not self._choices:
            return [(self._fixed, good)]
        members: dict[tuple[Any, ...], list[int]] = {}
        columns = (choices[good].tolist() for choices in self._choices.values())
        for cell, key in zip(good.tolist(), zip(*columns, strict=True), strict=True):
            members.setdefault(key, []).append(cell)
        return [
            (
                self._fixed
                | {k: v for k, v in zip(self._choices, key, strict=True) if v is not ...},
                np.array(cells),
            )
            for key, cells in members.items()
        ]

    def numbers_at(self, cells: Ints) -> dict[str, NDArray[np.float64]]:
        """The arguments that are arrays, at these cells."""
        if cells.size == self.refusals.size:
            return self._numbers
        return {name: values[cells] for name, values in self._numbers.items()}


def _plain_numbers(argument: Argument, flat: list[Any]) -> NDArray[np.float64] | None:
    """The cells as an array if all are numbers in range, which needs no look at each one."""
    if not isinstance(argument, Number) or not set(map(type, flat)) <= {float, int}:
        return None
    try:
        numbers = np.fromiter(flat, float, len(flat))
    except OverflowError:
        return None
    return numbers if np.all(argument.quantity.admits(numbers)) else None


def _read_all(
    argument: Argument, flat: list[Any], others: Mapping[str, Any]
) -> tuple[list[Any], list[str | None]]:
    """Each cell's value, or else its refusal."""

    def outcome(value: Any) -> tuple[Any, str | None]:
        try:
            return argument.read(value, others), None
        except Refusal as refusal:
            return None, refusal_text(refusal)

    blank = outcome(None)  # a whole-column range is nearly all blanks
    outcomes = [blank if value is None else outcome(value) for value in flat]
    return [value for value, _ in outcomes], [refusal for _, refusal in outcomes]
