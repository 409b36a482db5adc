"""Formats that have a specification: TLE, OMM, SNS, GXT and GIS text."""
