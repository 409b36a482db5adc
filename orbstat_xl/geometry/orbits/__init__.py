"""Keplerian orbits, and their steady drift under the Earth's flattening."""
