"""Formats that have a specification: TLE, OMM, SNS, the Space Network List, GXT and GIS text."""
