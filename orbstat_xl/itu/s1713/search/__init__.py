"""The searches for the worst case between a HEO satellite and the GSO.

Annexes 1 and 5 of S.1713 step through a grid of earth stations. These searches use geometry
instead: for one position of the HEO satellite, the worst station is one of a few candidates
(`stations`). The position along the active arc is then found by branch and bound (`along_arc`).

- `objectives` defines what is minimised: the separation angle, or the loss of the interfering path.
- `any_gso` searches over all GSO longitudes, and `given_gso` for given GSO satellites.
- `global_loss` searches the path loss in the global beams of a long list of GSO satellites.
- `border` searches the border of a footprint, and `inside` the rest of it.
- `polar` searches the high latitudes, where Article 22's epfd limit is stricter.
- `whole_track` searches every apogee of a ground track, with `drifting` for one that never repeats.
"""
