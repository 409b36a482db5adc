"""The tab "ITU-R" of Excel's ribbon: its XML, and its place in the add-in's package."""

import itertools
from xml.sax.saxutils import quoteattr

from orbstat_xl.hosts.actions import menu

PART_NAME = "customUI/customUI14.xml"
CALLBACK = "OrbstatRibbonClick"
"""The VBA procedure that Excel calls for every button."""

_NAMESPACE = "http://schemas.microsoft.com/office/2009/07/customui"
_RELATIONSHIP_TYPE = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"
_ROOT_RELATIONSHIPS = "_rels/.rels"

_OFFICE_ICONS = {
    "new": "FileNew",
    "import": "FileOpen",
    "export": "FileSaveAs",
    "copy": "FileSendAsAttachment",
    "explain": "ErrorChecking",
    "help": "Help",
    "self_test": "AcceptInvitation",
}
"""The name of one of Office's own icons, for each command."""


def ribbon_xml() -> str:
    """Return the XML that describes our tab, with a button for each entry of the menu."""
    groups = []
    for label, entries in itertools.groupby(menu.ENTRIES, lambda entry: entry.group):
        buttons = "".join(map(_button_xml, entries))
        groups.append(f'<group id="orbstat_{label}_group" label="{label}">\n{buttons}</group>\n')
    return (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
        f'<customUI xmlns="{_NAMESPACE}"><ribbon><tabs>\n'
        f'<tab id="orbstat_tab" label="{menu.TITLE}">\n{"".join(groups)}</tab>\n'
        "</tabs></ribbon></customUI>\n"
    )


def with_ribbon(parts: dict[str, bytes]) -> dict[str, bytes]:
    """Return the files of an add-in's package, with our tab added to them."""
    relationship = f'<Relationship Id="ribbon" Type="{_RELATIONSHIP_TYPE}" Target="{PART_NAME}"/>'
    end_tag = b"</Relationships>"
    relationships = parts[_ROOT_RELATIONSHIPS].replace(end_tag, relationship.encode() + end_tag)
    return parts | {_ROOT_RELATIONSHIPS: relationships, PART_NAME: ribbon_xml().encode()}


def _button_xml(entry: menu.MenuEntry) -> str:
    """Return the XML of one command's button."""
    attributes = {
        "id": f"orbstat_{entry.name}",
        "tag": entry.name,
        "label": entry.label,
        "supertip": entry.tooltip,
        "imageMso": _OFFICE_ICONS[entry.name],
        "size": "large",
        "onAction": CALLBACK,
    }
    text = " ".join(f"{name}={quoteattr(value)}" for name, value in attributes.items())
    return f"<button {text}/>\n"
