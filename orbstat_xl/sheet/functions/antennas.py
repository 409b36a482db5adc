"""The declarations of the worksheet functions for antenna patterns."""

from dataclasses import replace
from functools import partial

from orbstat_xl.itu import antennas
from orbstat_xl.itu.antennas import earth, satellite
from orbstat_xl.itu.quantities import BEAMWIDTH, DIAMETER, FREQUENCY, GAIN, Quantity
from orbstat_xl.sheet.arguments import Number, Word
from orbstat_xl.sheet.declaration import Example, Function, Mode
from orbstat_xl.sheet.wiring import ignore_extra_kwargs
from orbstat_xl.sheet.wording.antennas import efficiency_warning, station_warning

TITLE = "Antennas"

DISH = Number("diameter_m", "Diameter of the antenna", DIAMETER)
ANY_FREQUENCY = Number("freq_ghz", "Frequency", FREQUENCY)
FIXED_ANTENNA = Word(
    "antenna",
    "Pattern of the fixed station's antenna",
    {"F699": "F.699, the envelope of the side-lobe peaks", "F1245": "F.1245, the average"},
    default="F699",
)
STATION_ANTENNA = Word(
    "antenna",
    "Pattern of the earth station's antenna",
    {
        "S1428": "S.1428, from 10.7 to 30 GHz",
        "S580": "S.580",
        "S465": "S.465-6",
        "AP8": "RR Appendix 8",
        "22-1E": "The pattern of RR Table 22-1E, for epfd at 4 GHz",
    },
    default="S1428",
)
REFERENCE_ANTENNA = replace(
    STATION_ANTENNA, default=None, if_blank="22-1E from 3.7 to 4.2 GHz, and otherwise S1428"
)

OFF_AXIS = Number("off_axis_deg", "Angle from the antenna's axis", antennas.OFF_AXIS)
_PEAK_GAIN = Number("gain_dbi", "Gain on the axis", GAIN)
_ARGUMENTS_BY_DIAMETER = (
    OFF_AXIS,
    DISH,
    ANY_FREQUENCY,
    replace(_PEAK_GAIN, if_blank="an efficiency of 0.7"),
)
_BEAM_ARGUMENTS = (
    OFF_AXIS,
    _PEAK_GAIN,
    Number("beamwidth_deg", "Full width of the beam at 3 dB", BEAMWIDTH),
)


def _arguments_by_gain(band: Quantity) -> tuple[Number, ...]:
    """Return the arguments of a pattern for which the gain is required, and the size optional."""
    return (
        OFF_AXIS,
        _PEAK_GAIN,
        replace(DISH, if_blank="derived from the gain"),
        Number("freq_ghz", "Frequency", band, if_blank="not needed"),
    )


def _side_lobe(meaning: str) -> Number:
    """Return the argument for a satellite's side-lobe level, with a help text of its own."""
    return Number("sidelobe_db", meaning, satellite.SIDE_LOBE, default=satellite.USUAL_SIDE_LOBE_DB)


FUNCTIONS = (
    Function(
        "GAIN_S1428",
        "Gain of an FSS earth station of 20 wavelengths or more, in dBi.",
        "S.1428-1",
        (OFF_AXIS, DISH, Number("freq_ghz", "Frequency", antennas.S1428_FREQUENCY)),
        antennas.gain_s1428_dbi,
        Example((10, 3, 11), 4.0, 1e-9, "closed form: 34 − 30·log 10"),
    ),
    Function(
        "GAIN_S580",
        "Gain of a GSO earth station that meets the design objective, with a main lobe, in dBi.",
        "S.580-6",
        _ARGUMENTS_BY_DIAMETER,
        antennas.gain_s580_dbi,
        Example((10, 3, 11), 4.0, 1e-9, "closed form: 29 − 25·log 10"),
        warn=ignore_extra_kwargs(partial(station_warning, "S580")),
    ),
    Function(
        "GAIN_S465",
        "Gain of an earth station in coordination, with a main lobe, in dBi.",
        "S.465-6",
        (
            *_ARGUMENTS_BY_DIAMETER,
            Number("edition", "S.465-5 or S.465-6", earth.S465_EDITION, default=6),
        ),
        antennas.gain_s465_dbi,
        Example((10, 3, 4), 7.0, 1e-9, "closed form: 32 − 25·log 10"),
        warn=ignore_extra_kwargs(partial(station_warning, "S465")),
    ),
    Function(
        "GAIN_AP7",
        "Gain of an earth station of 35 wavelengths or more, for its coordination area, in dBi.",
        "RR Appendix 7, Annex 3",
        _arguments_by_gain(FREQUENCY),
        antennas.gain_ap7_dbi,
        Example((0.6, 53.7), 33.5, 1e-9, "Antenna Pattern Library 1.1.7, page 35: G1"),
        warn=ignore_extra_kwargs(efficiency_warning),
    ),
    Function(
        "GAIN_AP8",
        "Gain of an earth station, for ΔT/T between GSO networks, in dBi.",
        "RR Appendix 8, Annex III",
        _arguments_by_gain(FREQUENCY),
        antennas.gain_ap8_dbi,
        Example((0.5, 53.7), 36.5, 1e-9, "Antenna Pattern Library 1.1.7, page 13: G1"),
        warn=ignore_extra_kwargs(efficiency_warning),
    ),
    Function(
        "GAIN_STATION",
        "Gain of an earth station with the pattern that the ΔT/T and epfd functions use, in dBi.",
        "S.1428-1, S.580-6, S.465-6, RR Appendix 8 or RR No. 22.5C.12",
        (OFF_AXIS, DISH, ANY_FREQUENCY, REFERENCE_ANTENNA),
        antennas.gain_station_dbi,
        Example((0, 1.8, 4), 35.31, 0.001, "Antenna Pattern Library 1.1.7, page 47: Gmax"),
        Mode.CURVE,
        ignore_extra_kwargs(station_warning),
        along=("off_axis_deg", "diameter_m"),
        max_curves=100_000,
    ),
    Function(
        "GAIN_F699",
        "Gain of a fixed-service antenna from 1 to 70 GHz, in dBi.",
        "F.699",
        _arguments_by_gain(antennas.F699_FREQUENCY),
        antennas.gain_f699_dbi,
        Example((90, 27.7), 0.0, 1e-9, "closed form: 10 − 10·log 10"),
        warn=ignore_extra_kwargs(efficiency_warning),
    ),
    Function(
        "GAIN_F1245",
        "Average gain of a fixed-service antenna from 1 to 86 GHz (to 70 if not stated), in dBi.",
        "F.1245-3",
        _arguments_by_gain(antennas.F1245_FREQUENCY),
        antennas.gain_f1245_dbi,
        Example((90, 27.7), -8.0, 1e-9, "closed form: −3 − 5·log 10"),
        warn=ignore_extra_kwargs(efficiency_warning),
    ),
    Function(
        "GAIN_S672",
        "Gain of a GSO satellite's circular single-feed beam, in dBi.",
        "S.672-4 Annex 1",
        (*_BEAM_ARGUMENTS, _side_lobe("Level of the near side lobes (−10, −20, −25 or −30)")),
        antennas.gain_s672_dbi,
        Example((20, 35, 3.2, -25), 2.57, 0.01, "S.1528-0 Annex 1: 35.1 − 25·log ψ"),
    ),
    Function(
        "GAIN_S1528",
        "Gain of a non-GSO satellite's circular beam, in dBi.",
        "S.1528-0 recommends 1.2 and 1.3",
        (
            *_BEAM_ARGUMENTS,
            Word(
                "model",
                "Which pattern",
                {
                    "general": "Recommends 1.2",
                    "leo": "Recommends 1.3, with Ls = −6.75 dB",
                    "meo": "Recommends 1.3, with Ls = −12 dB",
                },
                default="general",
            ),
            _side_lobe("Level of the general model's near side lobes (−15, −20, −25 or −30)"),
            Number("far_lobe_dbi", "Gain of the far side lobes, LF", GAIN, default=0),
        ),
        antennas.gain_s1528_dbi,
        Example((10, 35, 3.2, "leo"), 12.76, 0.01, "S.1528-0 Annex 1: 37.76 − 25·log ψ"),
    ),
)
