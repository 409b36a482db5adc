from tests.templates.forms import results


def test_an_area_given_by_one_point():
    reunion = {"area_given_by": "points", "area_points": [[55.5, -21.1]], "width_km": None}
    done = results("AffectedRegionM1187", reunion | {"altitude_km": 100})
    assert [done.value(f"Administrations!A{row}") for row in range(6, 10)] == [
        "F",
        "MAU",
        "MDG",
        "",
    ]
    assert done.value("status") == "OK"
