"""Numerical minimisation, for many problems at once."""
