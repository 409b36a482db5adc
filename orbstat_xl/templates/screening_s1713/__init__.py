"""The template ScreeningS1713: one HEO system against a list of GSO networks."""

from orbstat_xl.templates.screening_s1713.form import NAME, build
from orbstat_xl.templates.screening_s1713.networks import NetworkRow

__all__ = ["NAME", "NetworkRow", "build"]
