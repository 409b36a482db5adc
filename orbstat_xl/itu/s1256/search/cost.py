"""Estimates of computing effort, with which the searches limit and share out their work.

The unit is one look-up of a term in a table, which takes a few nanoseconds. A limit on this cost,
unlike a limit on time, gives the same result on every computer. The figures are rough ratios of
running times. A wrong one can waste effort, but cannot make an upper bound wrong.
"""

COST_PER_FORMULA_TERM = 15
"""The extra cost of calculating a term from the equations instead of looking it up."""

COST_PER_ELLIPTICAL_TERM = 3
"""The cost of looking up a term on an elliptical orbit, where Kepler's equation must be solved."""

COST_PER_GEOMETRY = 20
"""The cost of creating and storing one geometry."""

COST_PER_SCAN_ENTRY = 0.06
"""The cost of adding one ring's bound to one box in a scan, where whole rows are added at once."""
