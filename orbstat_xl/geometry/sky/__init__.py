"""The fraction of time that a satellite spends in an area of a station's sky, and its passes."""
