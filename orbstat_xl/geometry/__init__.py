"""Orbits, the sphere, areas and searches. It needs only numpy, and knows no Recommendation."""
