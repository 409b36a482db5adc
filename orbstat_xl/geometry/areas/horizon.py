"""Open lines that end at the rim of a cap, closed along that rim."""

from collections.abc import Iterator, Sequence

import numpy as np

from orbstat_xl.geometry import sphere
from orbstat_xl.geometry.arrays import Floats

_RIM_STEP_DEG = 0.5  # a great circle strays 10 m from a GSO satellite's horizon in this
_CLEARANCE_RAD = 5e-5


def closed_along_rim(
    lines: Sequence[Floats], others: Sequence[Floats], centre: Floats, radius_rad: float
) -> Iterator[list[Floats]]:
    """The two ways to close the lines into loops. Each takes the rim that the other leaves.

    All are rows of longitude and latitude, and the cap's centre is on the equator. The rim is moved
    out if need be, so that it clears the lines and the other outlines.
    """
    every = sphere.from_lon_lat_rows(np.vstack([*lines, *others]))
    radius_rad = max(radius_rad, sphere.angle_between_rad(every, centre).max() + _CLEARANCE_RAD)
    centre_deg = float(sphere.to_lat_lon(centre)[1])
    east = sphere.from_lat_lon(0.0, centre_deg + 90)

    def rim(start_deg: float, turn_deg: float) -> Floats:
        bearings = start_deg + np.linspace(0, turn_deg, 2 + int(abs(turn_deg) / _RIM_STEP_DEG))
        ahead = sphere.look_direction(0.0, centre_deg, bearings, 0.0)
        return sphere.to_lon_lat_rows(sphere.towards(centre, ahead, radius_rad)).round(6)

    if not lines:
        yield from ([], [rim(0, 360)])
        return
    # End 2k is the first point of line k, and end 2k + 1 its last.
    ends = sphere.from_lon_lat_rows(np.vstack([line[[0, -1]] for line in lines]))
    bearings_deg = np.degrees(np.arctan2(sphere.dot(ends, east), ends[:, 2]))
    for shift in (0, 1):
        pairs = np.roll(np.argsort(bearings_deg), shift).reshape(-1, 2).tolist()
        onward = {a: (b, 1) for a, b in pairs} | {b: (a, -1) for a, b in pairs}
        loops = []
        while onward:
            pieces, end = [], min(onward)
            while end ^ 1 in onward:
                following, way = onward.pop(end ^ 1)
                del onward[following]
                turn_deg = way * (way * (bearings_deg[following] - bearings_deg[end ^ 1]) % 360)
                pieces += [
                    lines[end // 2][:: -1 if end % 2 else 1],
                    rim(bearings_deg[end ^ 1], turn_deg),
                ]
                end = following
            loops.append(np.vstack([*pieces, pieces[0][:1]]))
        yield loops
