"""The name under which `exchange` imports the usual size of PfdAggS1256's sheet Terms."""

from orbstat_xl.templates.pfd_agg_s1256 import USUAL_ROWS

__all__ = ["USUAL_ROWS"]
