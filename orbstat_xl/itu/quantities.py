"""Each kind of input with its unit and range, stated once for Python callers and for cells."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec, TypeVar, get_args

import numpy as np

from orbstat_xl.api import as_numbers
from orbstat_xl.errors import OutOfRange, require, show
from orbstat_xl.geometry.arrays import Bools, Values

_P = ParamSpec("_P")
_R = TypeVar("_R")
_ANY_TURN_DEG = 1e9


class Quantity(NamedTuple):
    """A unit and a closed range."""

    unit: str
    low: float
    high: float
    slip: str = ""
    """The likely mistake behind a value above the range, as a clause of advice."""
    whole: bool = False
    compass: str = ""
    """The letters for the positive and the negative direction: "NS" or "EW"."""
    doubt: tuple[float, str] | None = None
    """A value below this number is accepted, but ORB_CHECK gives this warning."""

    @property
    def any_turn(self) -> bool:
        """Whether this is an angle that repeats every 360°."""
        return self.high == _ANY_TURN_DEG and self.unit == "deg"

    @property
    def span(self) -> str:
        """The range in words."""
        if self.any_turn:
            return "any angle in degrees"
        whole = "a whole number " if self.whole else ""
        return f"{whole}from {show(self.low)} to {show(self.high)} {self.unit}".rstrip()

    def admits(self, value: Values) -> bool | Bools:
        """Whether each value is in range. NaN is not."""
        inside = (value >= self.low) & (value <= self.high)
        return inside & (np.floor(value) == value) if self.whole else inside

    def check(self, name: str, value: Values) -> None:
        """Raise OutOfRange unless every value is in range."""
        admitted = self.admits(value)
        if admitted is True or np.all(admitted):
            return
        first = np.ravel(value)[np.argmin(admitted)]
        slip = f"; {self.slip}" if self.slip and abs(first) > self.high else ""
        span = f"within ±{show(self.high)} deg" if self.any_turn else self.span
        refusal = OutOfRange(f"{name} is {show(first)}, but it must be {span}{slip}.")
        refusal.mask = ~np.asarray(admitted)
        raise refusal


ANGLE = Quantity("deg", -_ANY_TURN_DEG, _ANY_TURN_DEG)
LONGITUDE = ANGLE._replace(compass="EW")
LATITUDE = Quantity(
    "deg", -90, 90, "check that latitude and longitude are not swapped", compass="NS"
)
INCLINATION = Quantity("deg", 0, 180)
ELEVATION = Quantity("deg", -90, 90, "check that elevation and azimuth are not swapped")
VISIBLE_ELEVATION = ELEVATION._replace(low=0)
ALTITUDE = Quantity(
    "km",
    1,
    500_000,
    "if it is in metres, divide it by 1000",
    doubt=(100, "no satellite orbits so low: check for a thousands separator read as a decimal"),
)
RANGE = Quantity("km", 0.001, 1_000_000, ALTITUDE.slip)
FREQUENCY = Quantity("GHz", 0.03, 300, "if it is in MHz, divide it by 1000")
DIAMETER = Quantity("m", 0.01, 120, "if it is in centimetres, divide it by 100")
GAIN = Quantity("dBi", -200, 100, "if it is a power ratio, take 10·log of it")
EIRP_DENSITY = Quantity("dB(W/Hz)", -300, 200)
POWER = Quantity("dBW", -300, 200)
BEAMWIDTH = Quantity("deg", 0.0001, 180)
PERCENT = Quantity("%", 0, 100)


def require_apogee_above_perigee(apogee_km: Values, perigee_km: Values) -> None:
    """Refuse heights given in the wrong order."""
    require(
        perigee_km <= apogee_km,
        "perigee_km is {}, above apogee_km ({}): they look swapped, so put the greater one first.",
        perigee_km,
        apogee_km,
    )


def checked(**quantities: Quantity) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Decorate a function so that the named arguments arrive as floats or arrays, in range.

    An argument annotated `float` takes no array. None passes where the annotation allows it.
    """

    def decorate(function: Callable[_P, _R]) -> Callable[_P, _R]:
        names = function.__code__.co_varnames[: function.__code__.co_argcount]

        kinds = {name: get_args(kind) or (kind,) for name, kind in function.__annotations__.items()}

        def clean(name: str, value: Any) -> Any:
            if name not in quantities or (value is None and type(None) in kinds[name]):
                return value
            takes_array = not set(kinds[name]) <= {float, int, type(None)}
            number = value if type(value) is float else as_numbers(name, value, takes_array)
            quantities[name].check(name, number)
            return number

        @functools.wraps(function)
        def wrapper(*args: Any, **kwargs: Any) -> Any:
            call: Callable[..., _R] = function
            return call(
                *map(clean, names, args),
                *args[len(names) :],
                **{name: clean(name, value) for name, value in kwargs.items()},
            )

        return wrapper

    return decorate
