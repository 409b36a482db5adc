"""Equations 9 to 11 are evaluated through γ. They must equal the forms that S.1256 prints."""

import numpy as np
import pytest

from orbstat_xl.itu.s1256 import equations

R, A_GSO = 6378, 42164


def test_equations_9_to_11_equal_their_printed_forms():
    rng = np.random.default_rng(0)
    a = rng.uniform(6400, 42000, 5000)
    inclination, raan, theta = rng.uniform(0, [np.pi, 2 * np.pi, 2 * np.pi], (5000, 3)).T
    satellite = equations.satellite_direction(inclination, raan, theta)
    test_point = equations.gso_direction(rng.uniform(-0.1, 0.1, 5000))
    cos_gamma = (satellite * test_point).sum(axis=1)

    d = np.linalg.norm(A_GSO * test_point - a[:, None] * satellite, axis=1)
    phi = np.arccos((a**2 + d**2 - A_GSO**2) / (2 * a * d))
    is_visible = phi >= np.arcsin(R / a)
    assert equations.distance_squared_km2(a, cos_gamma) == pytest.approx(d**2, rel=1e-12)
    assert equations.off_nadir_deg(a, cos_gamma) == pytest.approx(np.degrees(phi), abs=1e-9)
    assert (equations.is_visible(a, cos_gamma) == is_visible).all()
    assert not is_visible.all()
    at_limb_deg = equations.off_nadir_deg(a, equations.cos_gamma_at_limb(a))
    assert at_limb_deg == pytest.approx(np.degrees(np.arcsin(R / a)), abs=1e-9)
