"""The template ScreeningS1713: one HEO system against a list of GSO networks."""

from orbstat_xl.templates.screening_s1713.form import NAME, Network, build

__all__ = ["NAME", "Network", "build"]
