"""How far a result may move from the value that an earlier release saved, and why."""

# S.1256 promises its maximum to 0.02 dB, at any one of the geometries that give it.
PREFIXES = ("", "list_", "system_")
SEARCHED_DB = {x + y for x in PREFIXES for y in ("pfd", "ceiling", "margin")}
GEOMETRY = {x + y for x in PREFIXES for y in ("time", "delta_raan", "gso_inclination", "visible")}
GEOMETRY.add("strongest")
# The position of a flat minimum, which 0.2.0's search finds a few metres from that of 0.1.0.
FLAT_MINIMUM = {"es_lat", "heo_lon", "hours"}


def tolerance(path, name):
    """Return how far a named result may move from the value that its release saved."""
    if path.stem == "PfdAggS1256" and name in SEARCHED_DB:
        return {"abs": 0.02}
    if (path.stem, name) == ("PfdAggS1256", "steps_system_pfd"):
        return {"abs": 1e-3}  # The steps' difference from the result depends on the geometry.
    if path.stem == "LeoStatisticsSA1156":
        # These integrals are accurate to 1%. Their mesh depends on the release and the processor.
        # A difference of two results moves as far as they do: 0.1% of the time is about 0.005 dB.
        if name.endswith("margin"):
            return {"abs": 0.005}
        return {"abs": 1e-3} if name == "steps_exceeded" else {"rel": 1e-3}
    if (path.parent.name, path.stem) == ("0.1.0", "MinSepAnnex5") and name in FLAT_MINIMUM:
        return {"abs": 1e-4}
    if (path.parent.name, path.stem) == ("0.2.0", "VisibilityS1257") and "pass" in name:
        return {"rel": 1e-4}  # 0.3.0 corrected how it finds passes, which are accurate to 0.1%.
    if name.startswith("steps_"):
        return {"abs": 1e-6}  # The difference of two equal results is only a rounding error.
    return {"rel": 1e-6, "abs": 1e-12}
