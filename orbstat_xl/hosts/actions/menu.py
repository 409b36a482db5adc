"""The entries of Excel's ribbon and of Calc's menu. Both are generated from this list."""

from typing import NamedTuple

TITLE = "ITU-R"


class MenuEntry(NamedTuple):
    """One command, as a user sees it."""

    name: str
    """Its key in `commands.COMMANDS`."""
    label: str
    tooltip: str
    group: str


ENTRIES = (
    MenuEntry("new", "New form", "Open a new form, with a worked example in it.", "Forms"),
    MenuEntry(
        "import",
        "Import…",
        "Fill a form from files: TLE, OMM, SNS, GXT, GeoJSON, KML, or a list of GSO networks.",
        "Forms",
    ),
    MenuEntry(
        "export",
        "Export map…",
        "Write the area and the affected region of the open M.1187 form, for a GIS program.",
        "Share",
    ),
    MenuEntry(
        "copy",
        "Copy to send…",
        "Save a copy in which the results are values, for someone who does not have the add-in.",
        "Share",
    ),
    MenuEntry(
        "explain",
        "Explain this cell",
        "Show the reason for an error in the selected cell, or its warnings and notes.",
        "Help",
    ),
    MenuEntry("help", "Help", "Open the manual, at the function in the selected cell.", "Help"),
    MenuEntry(
        "self_test", "Self-test", "Check that every function works on this computer.", "Help"
    ),
)
