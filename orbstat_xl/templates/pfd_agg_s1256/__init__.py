"""PfdAggS1256.xlsx: the aggregate pfd at the GSO, against the limit of RR No. 22.5A.

A system is given either as regular planes on the first sheet, or as a list of satellites. Each is
calculated under its own names, such as `pfd` and `list_pfd`. The form shows the results of the list
if there is one, and otherwise those of the planes, under names such as `system_pfd`.
"""

from orbstat_xl.templates.pfd_agg_s1256.form import NAME, build
from orbstat_xl.templates.pfd_agg_s1256.inputs import PATTERN, PLANES
from orbstat_xl.templates.pfd_agg_s1256.terms import USUAL_ROWS

__all__ = ["NAME", "PATTERN", "PLANES", "USUAL_ROWS", "build"]
