"""The template MinseparationHEOangle: one HEO system against the whole GSO."""

from orbstat_xl.templates.minseparation_heo_angle.form import NAME, build

__all__ = ["NAME", "build"]
