"""Defined names of released templates that hid a function, and what they are called now."""

RENAMED = {
    "delta_t": "delta_t_percent",
    "delta_t_max": "delta_t_max_percent",
    "area_lat": "area_lat_deg",
}
