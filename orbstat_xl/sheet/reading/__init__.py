"""Converting what people type and paste into typed values. Text and headers stop in this package.

- One cell: `cells` (what it can hold), `numbers` and `choices`, with the words of `spellings`.
- Any table: `grid` (the range without its blank rows), `table/` (its rows, headers and units), and
  `messages` (the notes and warnings).
- One kind of table: `areas/`, `orbits/`, `profiles/` (patterns and masks) and `networks`. The
  columns of the first two are declared in `shapes` and `orbit_columns`.
- Formats that have a specification: `formats/`.
"""
