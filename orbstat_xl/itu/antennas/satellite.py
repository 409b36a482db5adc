"""The patterns of satellites with circular beams. `t` is ψ/ψb, in half beamwidths."""

import numpy as np

from orbstat_xl.errors import require, require_word, show
from orbstat_xl.geometry.arrays import Floats, Values
from orbstat_xl.itu.antennas.dish import OFF_AXIS
from orbstat_xl.itu.quantities import BEAMWIDTH, GAIN, Quantity, checked

SIDE_LOBE = Quantity("dB", -30, -6.75, "it is relative to the peak, and so negative")
USUAL_SIDE_LOBE_DB = -20.0

_S672_MAIN_LOBE_END = {-30.0: 3.16, -25.0: 2.88, -20.0: 2.58, -10.0: 1.83}  # a, for each Ls
_S1528_CROSS_POINT_DB = {"general": None, "leo": -6.75, "meo": -12.0}
_PLATEAU_END = 6.32  # b


def _half_widths(
    off_axis_deg: Values, gain_dbi: Values, beamwidth_deg: Values, floor_dbi: Values
) -> Floats:
    require(
        gain_dbi > floor_dbi,
        "gain_dbi is {}, but the pattern's far side lobes are {} dBi: give a greater gain.",
        gain_dbi,
        floor_dbi,
    )
    return np.asarray(np.maximum(2 * np.abs(off_axis_deg) / beamwidth_deg, 1e-100))


def _require_side_lobe(pattern: str, sidelobe_db: Values, *levels: float) -> None:
    require(
        np.isin(sidelobe_db, levels),
        f"sidelobe_db is {{}}, but {pattern} defines only {', '.join(map(show, levels))}: give one "
        "of those.",
        sidelobe_db,
    )


@checked(off_axis_deg=OFF_AXIS, gain_dbi=GAIN, beamwidth_deg=BEAMWIDTH, sidelobe_db=SIDE_LOBE)
def gain_s672_dbi(
    off_axis_deg: Values,
    gain_dbi: Values,
    beamwidth_deg: Values,
    sidelobe_db: Values = USUAL_SIDE_LOBE_DB,
) -> Floats:
    """The gain of a GSO satellite's single-feed beam (S.672-4, Annex 1)."""
    _require_side_lobe("S.672", sidelobe_db, *_S672_MAIN_LOBE_END)
    t = _half_widths(off_axis_deg, gain_dbi, beamwidth_deg, 0.0)
    a = np.interp(sidelobe_db, list(_S672_MAIN_LOBE_END), list(_S672_MAIN_LOBE_END.values()))
    relative_db = np.select(
        [t <= a, t <= _PLATEAU_END], [-3 * t**2, sidelobe_db], sidelobe_db + 20 - 25 * np.log10(t)
    )
    return np.asarray(np.maximum(gain_dbi + relative_db, 0))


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
) -> Floats:
    """The gain of a non-GSO satellite's beam (S.1528-0, recommends 1.2 or 1.3)."""
    t = _half_widths(off_axis_deg, gain_dbi, beamwidth_deg, far_lobe_dbi)
    cross_db = require_word("model", model, _S1528_CROSS_POINT_DB)
    if cross_db is None:
        _require_side_lobe("S.1528", sidelobe_db, -15, -20, -25, -30)
        side_db = sidelobe_db - 25 * np.log10(np.maximum(t / _PLATEAU_END, 1))
        front = np.maximum(gain_dbi + np.where(t <= 2.58, -3 * t**1.5, side_db), far_lobe_dbi)
        back = np.maximum(15 + sidelobe_db + gain_dbi / 4, 0)
        return np.where(np.abs(off_axis_deg) <= 90, front, back)
    require(
        np.isin(sidelobe_db, (cross_db, USUAL_SIDE_LOBE_DB)),
        f'sidelobe_db is {{}}, but the model "{model}" fixes its own at {{}}: leave it blank.',
        sidelobe_db,
        cross_db,
    )
    y = np.sqrt(-cross_db / 3)
    # The text starts at t = 1. The Bureau fills the centre from recommends 1.2.
    relative_db = np.select(
        [t < 1, t <= y], [-3 * t**1.5, -3 * t**2], cross_db - 25 * np.log10(t / y)
    )
    return np.asarray(np.maximum(gain_dbi + relative_db, far_lobe_dbi))
