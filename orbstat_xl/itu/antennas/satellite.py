"""The antenna patterns of satellites with circular beams."""

import numpy as np

from orbstat_xl.api import public
from orbstat_xl.errors import require, require_word, show
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.antennas.dish import OFF_AXIS
from orbstat_xl.itu.quantities import BEAMWIDTH, GAIN, Quantity, checked

SIDE_LOBE = Quantity("dB", -30, -6.75, "it is relative to the peak, and so negative")
USUAL_SIDE_LOBE_DB = -20.0

_S672_MAIN_LOBE_END = {-30.0: 3.16, -25.0: 2.88, -20.0: 2.58, -10.0: 1.83}
"""For each side-lobe level Ls of S.672, its constant a: the main lobe's end in half beamwidths."""
_S1528_MAIN_LOBE_END = 2.58
"""The constant a of S.1528, recommends 1.2, for a circular beam."""
_PLATEAU_END = 6.32
"""The constant b of both Recommendations: where the near side lobes end, in half beamwidths."""
_S1528_CROSS_POINT_DB = {"general": None, "leo": -6.75, "meo": -12.0}
"""For each model of recommends 1.3, the relative level Ls at which the main lobe ends."""
_MIN_HALF_WIDTHS = 1e-100
"""An angle of zero is raised to this value, so that its logarithm is finite."""


@public
@checked(off_axis_deg=OFF_AXIS, gain_dbi=GAIN, beamwidth_deg=BEAMWIDTH, sidelobe_db=SIDE_LOBE)
def gain_s672_dbi(
    off_axis_deg: Values,
    gain_dbi: Values,
    beamwidth_deg: Values,
    sidelobe_db: Values = USUAL_SIDE_LOBE_DB,
) -> Values:
    """Return the gain of a GSO satellite's circular beam from a single feed.

    Parameters
    ----------
    off_axis_deg
        Angle ψ from the beam's axis, from −180 to 180 degrees.
    gain_dbi
        Gain Gm on the axis, in dBi.
    beamwidth_deg
        Full width of the beam at 3 dB, in degrees. Half of it is ψb.
    sidelobe_db
        Level Ls of the near side lobes, relative to the peak: −10, −20, −25 or −30 dB.

    Returns
    -------
    float or array
        The gain in dBi.

    Raises
    ------
    OutOfRange
        If an argument is outside its range, the side-lobe level is not one of the four, or the gain
        on the axis is not above 0 dBi.

    Notes
    -----
    This is the pattern of S.672-4, Annex 1. The gain is Gm − 3·(ψ/ψb)² in the main lobe, Gm + Ls up
    to 6.32·ψb, and then Gm + Ls + 20 − 25·log(ψ/ψb), down to 0 dBi.
    """
    _require_side_lobe_level("S.672", sidelobe_db, *_S672_MAIN_LOBE_END)
    _require_gain_above(gain_dbi, 0.0)
    half_widths = _half_widths(off_axis_deg, beamwidth_deg)
    main_lobe_end = np.interp(
        sidelobe_db, list(_S672_MAIN_LOBE_END), list(_S672_MAIN_LOBE_END.values())
    )
    relative_db = np.select(
        [half_widths <= main_lobe_end, half_widths <= _PLATEAU_END],
        [-3 * half_widths**2, sidelobe_db],
        default=sidelobe_db + 20 - 25 * np.log10(half_widths),
    )
    return np.asarray(np.maximum(gain_dbi + relative_db, 0))


@public
@checked(
    off_axis_deg=OFF_AXIS,
    gain_dbi=GAIN,
    beamwidth_deg=BEAMWIDTH,
    sidelobe_db=SIDE_LOBE,
    far_lobe_dbi=GAIN,
)
def gain_s1528_dbi(
    off_axis_deg: Values,
    gain_dbi: Values,
    beamwidth_deg: Values,
    model: str = "general",
    sidelobe_db: Values = USUAL_SIDE_LOBE_DB,
    far_lobe_dbi: Values = 0.0,
) -> Values:
    """Return the gain of a non-GSO satellite's circular beam.

    Parameters
    ----------
    off_axis_deg
        Angle ψ from the beam's axis, from −180 to 180 degrees.
    gain_dbi
        Gain Gm on the axis, in dBi.
    beamwidth_deg
        Full width of the beam at 3 dB, in degrees. Half of it is ψb.
    model
        "general" for recommends 1.2, or "leo" or "meo" for recommends 1.3.
    sidelobe_db
        Level of the near side lobes in the general model, relative to the peak: −15, −20, −25 or
        −30 dB. The other two models fix their own levels.
    far_lobe_dbi
        Gain LF of the far side lobes, in dBi.

    Returns
    -------
    float or array
        The gain in dBi.

    Raises
    ------
    OutOfRange
        If an argument is outside its range, the model does not define the side-lobe level, or the
        gain on the axis is not above the far side lobes.
    WrongKind
        If there is no model of that name.

    Notes
    -----
    These are the patterns of S.1528-0. The main lobe is Gm − 3·(ψ/ψb)^1.5 in recommends 1.2, and
    Gm − 3·(ψ/ψb)² in recommends 1.3. In both, the side lobes fall as 25·log ψ, down to LF.
    """
    _require_gain_above(gain_dbi, far_lobe_dbi)
    half_widths = _half_widths(off_axis_deg, beamwidth_deg)
    general_main_lobe_db = -3 * half_widths**1.5
    cross_point_db = require_word("model", model, _S1528_CROSS_POINT_DB)
    if cross_point_db is None:
        _require_side_lobe_level("S.1528", sidelobe_db, -15, -20, -25, -30)
        side_lobes_db = sidelobe_db - 25 * np.log10(np.maximum(half_widths / _PLATEAU_END, 1))
        is_main_lobe = half_widths <= _S1528_MAIN_LOBE_END
        relative_db = np.where(is_main_lobe, general_main_lobe_db, side_lobes_db)
        front_dbi = np.maximum(gain_dbi + relative_db, far_lobe_dbi)
        back_lobe_dbi = np.maximum(15 + sidelobe_db + gain_dbi / 4, 0)
        return np.where(np.abs(off_axis_deg) <= 90, front_dbi, back_lobe_dbi)

    require(
        np.isin(sidelobe_db, (cross_point_db, USUAL_SIDE_LOBE_DB)),
        f'sidelobe_db is {{}}, but the model "{model}" fixes its own at {{}}: leave it out.',
        sidelobe_db,
        cross_point_db,
    )
    main_lobe_end = np.sqrt(-cross_point_db / 3)
    # The text starts at one half beamwidth. The Bureau fills the centre from recommends 1.2.
    relative_db = np.select(
        [half_widths < 1, half_widths <= main_lobe_end],
        [general_main_lobe_db, -3 * half_widths**2],
        default=cross_point_db - 25 * np.log10(half_widths / main_lobe_end),
    )
    return np.asarray(np.maximum(gain_dbi + relative_db, far_lobe_dbi))


def _half_widths(off_axis_deg: Values, beamwidth_deg: Values) -> Floats:
    """Return an off-axis angle of either sign as a positive number of half beamwidths, ψ/ψb."""
    return np.asarray(np.maximum(2 * np.abs(off_axis_deg) / beamwidth_deg, _MIN_HALF_WIDTHS))


def _require_gain_above(gain_dbi: Values, far_lobe_dbi: Values) -> None:
    """Raise OutOfRange unless the gain on the axis is above that of the far side lobes."""
    require(
        gain_dbi > far_lobe_dbi,
        "gain_dbi is {}, but the pattern's far side lobes are {} dBi: give a greater gain.",
        gain_dbi,
        far_lobe_dbi,
    )


def _require_side_lobe_level(pattern_name: str, sidelobe_db: Values, *levels_db: float) -> None:
    """Raise OutOfRange unless a side-lobe level is one that a pattern defines.

    Parameters
    ----------
    pattern_name
        The name of the pattern, for the message.
    sidelobe_db
        The level given, in dB.
    *levels_db
        The levels that the pattern defines, in dB.
    """
    listed = ", ".join(map(show, levels_db))
    require(
        np.isin(sidelobe_db, levels_db),
        f"sidelobe_db is {{}}, but {pattern_name} defines only {listed}: give one of those.",
        sidelobe_db,
    )
