"""ITU-R Recommendations on satellite sharing, for worksheets and for Python."""

__version__ = "0.3.0"
