"""Each kind of input with its unit and its range, stated once for all functions."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec, TypeVar, get_args

import numpy as np

from orbstat_xl.api import as_numbers, public
from orbstat_xl.errors import OutOfRange, require, show
from orbstat_xl.geometry.arrays import Bools, Values

__all__ = [
    "ALTITUDE",
    "ANGLE",
    "BEAMWIDTH",
    "DIAMETER",
    "EIRP_DENSITY",
    "ELEVATION",
    "FREQUENCY",
    "GAIN",
    "INCLINATION",
    "LATITUDE",
    "LONGITUDE",
    "PERCENT",
    "POWER",
    "RANGE",
    "VISIBLE_ELEVATION",
    "Quantity",
    "checked",
    "require_apogee_above_perigee",
]

_P = ParamSpec("_P")
_R = TypeVar("_R")

_MAX_ANGLE_DEG = 1e9
"""The limit of an angle that repeats every 360°. Up to it, a float still resolves 10⁻⁶°."""


class Quantity(NamedTuple):
    """A kind of input: its unit, and the range of its valid values.

    Attributes
    ----------
    unit
        The unit, as messages print it.
    low, high
        The minimum and the maximum. Both are valid values.
    slip
        Advice for a value whose size exceeds the maximum, which names the likely mistake. `advice`
        is a clearer name for it.
    whole
        Whether only whole numbers are valid.
    compass
        The letters for the positive and the negative direction, "NS" or "EW", if there are any.
    doubt
        A number and a warning. A value below that number is valid, but deserves the warning.
        `warning_below` is a clearer name for it.
    """

    unit: str
    low: float
    high: float
    slip: str = ""
    whole: bool = False
    compass: str = ""
    doubt: tuple[float, str] | None = None

    @property
    def advice(self) -> str:
        """The advice for a value whose size exceeds the maximum. It may be empty."""
        return self.slip

    @property
    def warning_below(self) -> tuple[float, str] | None:
        """The number below which a valid value deserves a warning, with that warning, or None."""
        return self.doubt

    @property
    def is_periodic(self) -> bool:
        """Whether this is an angle that repeats every 360°, such as a longitude."""
        return self.high == _MAX_ANGLE_DEG and self.unit == "deg"

    @property
    def any_turn(self) -> bool:
        """An older name for `is_periodic`."""
        return self.is_periodic

    @property
    def span(self) -> str:
        """The range in words, such as "from 0 to 180 deg"."""
        if self.is_periodic:
            return "any angle in degrees"
        whole = "a whole number " if self.whole else ""
        return f"{whole}from {show(self.low)} to {show(self.high)} {self.unit}".rstrip()

    # These two methods run once for every cell of a table, so they do without `public`.

    def admits(self, value: Values) -> bool | Bools:
        """Return whether each value is valid.

        Parameters
        ----------
        value
            A number or an array, in this quantity's unit.

        Returns
        -------
        bool or array of bool
            True for a value in the range. NaN is not in any range.
        """
        value = _as_numbers("value", value)
        is_valid = (value >= self.low) & (value <= self.high)
        if not self.whole:
            return is_valid
        is_whole = value.is_integer() if isinstance(value, float) else np.floor(value) == value
        return is_valid & is_whole

    def check(self, name: str, value: Values) -> None:
        """Raise an error unless every value is valid.

        Parameters
        ----------
        name
            The name of the input, for the message.
        value
            A number or an array, in this quantity's unit.

        Raises
        ------
        OutOfRange
            If a value is outside the range. The message shows the first such value.
        """
        is_valid = self.admits(_as_numbers(name, value))
        if is_valid is True or np.all(is_valid):
            return
        first_invalid = np.ravel(value)[np.argmin(is_valid)]
        advice = f"; {self.advice}" if self.advice and abs(first_invalid) > self.high else ""
        span = f"within ±{show(self.high)} deg" if self.is_periodic else self.span
        refusal = OutOfRange(f"{name} is {show(first_invalid)}, but it must be {span}{advice}.")
        refusal.mask = ~np.asarray(is_valid)
        raise refusal


ANGLE = Quantity("deg", -_MAX_ANGLE_DEG, _MAX_ANGLE_DEG)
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
    doubt=(
        100,
        "no satellite orbits so low: check whether a thousands separator was read as a decimal "
        "sign",
    ),
)
RANGE = Quantity("km", 0.001, 1_000_000, ALTITUDE.advice)
FREQUENCY = Quantity("GHz", 0.03, 300, "if it is in MHz, divide it by 1000")
DIAMETER = Quantity("m", 0.01, 120, "if it is in centimetres, divide it by 100")
GAIN = Quantity("dBi", -200, 100, "if it is a power ratio, take 10·log of it")
EIRP_DENSITY = Quantity("dB(W/Hz)", -300, 200)
POWER = Quantity("dBW", -300, 200)
BEAMWIDTH = Quantity("deg", 0.0001, 180)
PERCENT = Quantity("%", 0, 100)


@public
def require_apogee_above_perigee(apogee_km: Values, perigee_km: Values) -> None:
    """Raise an error if the two altitudes of an orbit are in the wrong order.

    Parameters
    ----------
    apogee_km, perigee_km
        Altitudes of the apogee and the perigee, in km. They may be equal.

    Raises
    ------
    OutOfRange
        If the perigee is above the apogee.
    """
    require(
        perigee_km <= apogee_km,
        "perigee_km is {}, above apogee_km ({}): they look swapped, so put the greater one first.",
        perigee_km,
        apogee_km,
    )


def checked(**quantities: Quantity) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Return a decorator that checks the ranges of a function's arguments at each call.

    The function receives each of those arguments as a float or an array of floats. An argument that
    is annotated `float` takes no array. None is accepted where the annotation allows it.

    Parameters
    ----------
    **quantities
        For the name of each argument to check, its quantity.

    Returns
    -------
    callable
        The decorator. Apply it directly to the function, below any other decorator.
    """

    def decorate(function: Callable[_P, _R]) -> Callable[_P, _R]:
        positional_names = function.__code__.co_varnames[: function.__code__.co_argcount]
        allowed_types = {
            name: set(get_args(annotation) or [annotation])
            for name, annotation in function.__annotations__.items()
            if name in quantities
        }

        def check_argument(name: str, value: Any) -> Any:
            if name not in quantities or (value is None and type(None) in allowed_types[name]):
                return value
            takes_array = not allowed_types[name] <= {float, int, type(None)}
            numbers = _as_numbers(name, value, takes_array)
            quantities[name].check(name, numbers)
            return numbers

        @functools.wraps(function)
        def wrapper(*args: Any, **kwargs: Any) -> Any:
            positional = [*map(check_argument, positional_names, args)]
            positional += args[len(positional_names) :]
            named = {name: check_argument(name, value) for name, value in kwargs.items()}
            call: Callable[..., _R] = function
            return call(*positional, **named)

        return wrapper

    return decorate


def _as_numbers(name: str, value: object, allow_array: bool = True) -> Values:
    """Return an argument as a float or an array of floats, at no cost if it is a float already."""
    numbers: Values = value if type(value) is float else as_numbers(name, value, allow_array)
    return numbers
