"""Numerical minimisation with numpy, of many independent problems in one batch."""
