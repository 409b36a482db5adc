"""The epfd of a whole HEO system over time, and its margin to the whole of Article 22's curve.

The modules build on each other in this order:

- `arc` and `schedule` say which satellites are active when, and where they are.
- `gain_table`, `sight` and `cells` give the epfd at a station, with bounds, in cells of time.
- `distribution` refines the cells for one station, and `margins` for many at once.
- `space`, `starts` and `search` find the worst station.
- `results` has the public functions.

A cell here is an interval of time, and not a worksheet cell. A track drifts if the ground track
does not repeat, so that the active arcs come to every longitude.
"""
