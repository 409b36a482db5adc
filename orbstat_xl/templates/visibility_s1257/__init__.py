"""VisibilityS1257.xlsx: how much, how often and how long satellites are in an area of sky."""

from orbstat_xl.templates.visibility_s1257.form import NAME, build

__all__ = ["NAME", "build"]
