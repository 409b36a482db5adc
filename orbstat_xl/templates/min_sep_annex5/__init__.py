"""The template MinSepAnnex5: one HEO system against one GSO network and its footprint."""

from orbstat_xl.templates.min_sep_annex5.form import NAME, build

__all__ = ["NAME", "build"]
