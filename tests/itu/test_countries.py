"""Administrations as areas, against shapely and geographiclib working on the data file itself."""

import functools
from pathlib import Path

import numpy as np
import pytest
import shapely

from orbstat_xl import udfs
from orbstat_xl.geometry.sphere import from_lat_lon
from orbstat_xl.itu import m1187
from orbstat_xl.itu.m1187.boundaries import shipped_boundaries
from orbstat_xl.itu.m1187.names import territory
from tests.geometry.test_areas import size_sr
from tests.itu.test_m1187 import R, reach_km, to_outline_km
from tests.oracles import heo as heo_oracle

# The symbols in the ITU's list of Member States (2023), by English name, then Palau's.
SYMBOLS = """
AFG ALB ALG AND AGL ATG ARG ARM AUS AUT AZE BAH BHR BGD BRB BLR BEL BLZ BEN BTN BOL BIH BOT B BRU
BUL BFA BDI CPV CBG CME CAN CAF TCD CHL CHN CLM COM COG CTR CTI HRV CUB CYP CZE KRE COD DNK DJI DMA
DOM EQA EGY SLV GNE ERI EST SWZ ETH FJI FIN F GAB GMB GEO D GHA GRC GRD GTM GUI GNB GUY HTI HND HNG
ISL IND INS IRN IRQ IRL ISR I JMC J JOR KAZ KEN KIR KOR KWT KGZ LAO LVA LBN LSO LBR LBY LIE LTU LUX
MDG MWI MLA MLD MLI MLT MHL MTN MAU MEX FSM MDA MCO MNG MNE MRC MOZ BRM NMB NRU NPL HOL NZL NCG NGR
NIG MKD NOR OMA PAK PNR PNG PRG PRU PHL POL POR QAT ROU RUS RRW KNA LCA VCT SMO SMR STP ARS SEN SRB
SEY SRL SNG SVK SVN SLM SOM AFS SSD E CLN SDN SUR S SUI SYR TJK TZA THA TLS TGO TON TRD TUN TKM TUV
TUR UGA UKR UAE G USA URG UZB VUT CVA VEN VTN YEM ZMB ZWE PLW
""".split()  # noqa: SIM905


@functools.cache
def rings():
    """For each symbol, its rings as rows of longitude and latitude."""
    with np.load(Path(m1187.__file__).with_name("boundaries.npz")) as data:
        rows = np.cumsum(data["steps"], axis=1).T / data["per_degree"]
        found = {}
        for key, ring in zip(data["keys"], np.split(rows, data["counts"].cumsum()), strict=False):
            found.setdefault(territory(str(key)).symbol, []).append(ring)
    return found


def shapes(symbol):
    """Each ring's polygon, and −1 for a hole, which a shapefile lists anticlockwise."""
    polygons = [shapely.Polygon(ring) for ring in rings()[symbol]]
    anticlockwise = shapely.is_ccw(shapely.get_exterior_ring(polygons))
    return polygons, np.where(anticlockwise & shapely.is_valid(polygons), -1, 1)


def to_country_km(lon, lat, symbol):
    """Along the edges at the three nearest points of the data."""
    here = heo_oracle.xyz(lat, lon, 1)
    cosines = [heo_oracle.xyz(*ring.T[::-1], 1) @ here for ring in rings()[symbol]]
    nearest = sorted((-x[at], n, at) for n, x in enumerate(cosines) for at in np.argsort(-x)[:3])
    edges = (
        rings()[symbol][n][:-1].take([at, at + way], axis=0, mode="wrap").tolist()
        for _, n, at in nearest[:3]
        for way in (-1, 1)
    )
    return min(to_outline_km(lon, lat, edge) for edge in edges)


def test_the_symbols_are_the_itus_and_go_with_the_right_names():
    names = {each.symbol: each.administration for each in shipped_boundaries().territories}
    names |= {"KOR": "Korea", "CTI": "Cote", "TUR": "Tuz", "PLW": "~"}  # as that list has them
    del names[""]
    assert sorted(names, key=lambda symbol: names[symbol].lower()) == SYMBOLS
    assert len(SYMBOLS) == 194


def test_every_member_state_is_an_area_with_the_inside_and_size_of_its_rings():
    rng = np.random.default_rng(0)
    for symbol in SYMBOLS:
        polygons, signs = shapes(symbol)
        expected_km2 = R**2 * sum(
            sign * size_sr(x) for x, sign in zip(polygons, signs, strict=True)
        )
        # A few islets cross themselves once rounded, and so have no definite size.
        assert udfs.AREA_SIZE(symbol) == pytest.approx(expected_km2, rel=1e-4, abs=0.05), symbol
        bounds = max(polygons, key=lambda polygon: polygon.area).bounds
        lon, lat = rng.uniform(bounds[:2], bounds[2:], (20, 2)).T
        expected = signs @ shapely.contains_xy(np.array(polygons)[:, None], lon, lat) > 0
        found = m1187.territory_area(symbol).contains(from_lat_lon(lat, lon))
        assert (found == expected).all(), symbol


def every_or(*sample):
    return [x if x in sample else pytest.param(x, marks=pytest.mark.slow) for x in SYMBOLS]


@pytest.mark.parametrize("symbol", every_or("I", "CAN", "RUS", "INS", "F", "FJI", "CVA"))
def test_a_member_state_affects_itself_and_its_region_lies_at_d(symbol):
    assert [symbol, 0] in [row[0:3:2] for row in udfs.AFFECTED_ADMINS(symbol, 780)]
    for lon, lat in udfs.AFFECTED_REGION(symbol, 780)[::200]:
        assert to_country_km(lon, lat, symbol) == pytest.approx(reach_km(780), abs=0.1)


@pytest.mark.parametrize(
    ("symbol", "other"),
    [("I", "MLT"), ("CAN", "ISL"), ("INS", "PLW"), ("FJI", "TON"), ("RUS", "MCO")],
)
def test_the_distance_between_two_countries(symbol, other):
    own, others = (np.vstack(rings()[each]) for each in (symbol, other))
    points, targets = (heo_oracle.xyz(*rows.T[::-1], 1) for rows in (own, others))
    cosines = np.array([(points @ target).max() for target in targets])
    there = others[cosines.argmax()]
    here = own[(points @ targets[cosines.argmax()]).argmax()]
    expected_km = min(to_country_km(*there, symbol), to_country_km(*here, other))
    found = {row[0]: row[2] for row in udfs.AFFECTED_ADMINS(symbol, 780)}
    assert found[other] == pytest.approx(expected_km, abs=0.1)


@pytest.mark.parametrize(("symbol", "altitude_km"), [("I", 1), ("CHL", 30)])
def test_the_outlines_around_a_ragged_coast_do_not_cross_themselves(symbol, altitude_km):
    loops = m1187.region_outlines(m1187.territory_area(symbol), altitude_km, 3000)
    assert shapely.MultiLineString([np.vstack([x, x[:1]]) for x in loops]).is_simple


def test_neighbours_and_enclaves_touch_and_an_enclave_is_no_part_of_the_area():
    touching = {row[0] for row in udfs.AFFECTED_ADMINS("I", 780) if row[2] == 0}
    assert touching == {"I", "F", "SUI", "AUT", "SVN", "SMR", "CVA"}
    assert not m1187.territory_area("AFS").contains(from_lat_lon(-29.5, 28.3))  # Lesotho


@pytest.mark.parametrize(
    ("symbol", "apogee_lon", "gso_lon"), [("CAN", -60, -110), ("RUS", 40, 100), ("INS", 60, 140)]
)
def test_a_country_as_a_footprint_keeps_the_accuracy_of_the_search(symbol, apogee_lon, gso_lon):
    """The satellites are never in line here, so the least angle is on the border."""
    orbit = (39000, 1350, 63.4, apogee_lon)
    stations = heo_oracle.xyz(*np.vstack(rings()[symbol]).T[::-1], heo_oracle.R)
    gso = heo_oracle.xyz(0, gso_lon, heo_oracle.GSO)

    def least(hours):
        angle, heo_up, gso_up, _ = heo_oracle.look(
            stations, heo_oracle.satellite(*orbit, hours), gso
        )
        return angle.min(initial=180, where=(heo_up >= 0) & (gso_up >= 5))

    coarse = min(np.linspace(-3, 3, 13), key=least)
    expected = min(map(least, np.clip(coarse + np.linspace(-0.3, 0.3, 13), -3, 3)))
    assert udfs.MINSEP_GSO(*orbit, 6, gso_lon, "angle", symbol) == pytest.approx(
        expected, abs=0.005
    )
