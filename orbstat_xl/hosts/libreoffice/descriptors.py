"""The files that describe the extension to LibreOffice: its interface, services, menu and help.

The interface is written in IDL, which LibreOffice reads as text, so no SDK is needed. The other
files are XML.
"""

from collections.abc import Iterable
from xml.sax.saxutils import escape

from orbstat_xl.hosts.actions import menu
from orbstat_xl.sheet.declaration import Function
from orbstat_xl.sheet.registry import FUNCTIONS

EXTENSION_ID = "org.orbstat.xl"
FUNCTIONS_SERVICE = "org.orbstat.Functions"
"""The UNO service that has the worksheet functions."""
EVENTS_SERVICE = "org.orbstat.Events"
"""The UNO service that LibreOffice runs after a document is loaded or saved."""
MENU_SERVICE = "org.orbstat.Menu"
"""The UNO service that runs the commands of the menu."""

_DOCUMENT_EVENTS = ("OnLoadFinished", "OnCreate", "OnSaveDone", "OnSaveAsDone")
"""A workbook that is opened as an unsaved copy gives "OnCreate" instead of "OnLoadFinished"."""
_IDL_ARRAY_TYPE = "sequence< sequence< any > >"
_XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def returns_text(function: Function) -> bool:
    """Return whether a worksheet function gives text, judged by its example."""
    return isinstance(function.example.expected, str)


def manifest_xml() -> str:
    """Return META-INF/manifest.xml, which lists the files that LibreOffice must register."""
    media_types = {
        "functions.idl": "uno-typelibrary;type=RDB",
        "orbstat.components": "uno-components",
        "CalcAddIns.xcu": "configuration-data",
        "Addons.xcu": "configuration-data",
        "Jobs.xcu": "configuration-data",
    }
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{name}" '
        f'manifest:media-type="application/vnd.sun.star.{media_type}"/>\n'
        for name, media_type in media_types.items()
    )
    return (
        f"{_XML_DECLARATION}"
        '<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">\n'
        f"{entries}</manifest:manifest>\n"
    )


def description_xml(version: str) -> str:
    """Return description.xml, which gives the extension's identifier, version and name."""
    return (
        f"{_XML_DECLARATION}"
        '<description xmlns="http://openoffice.org/extensions/description/2006">\n'
        f'<identifier value="{EXTENSION_ID}"/>\n<version value="{version}"/>\n'
        '<display-name><name lang="en">orbstat_xl</name></display-name>\n</description>\n'
    )


def components_xml() -> str:
    """Return orbstat.components, which says that entry.py implements our UNO services."""
    implementations = "".join(
        f'<implementation name="{name}"><service name="{name}"/></implementation>\n'
        for name in (FUNCTIONS_SERVICE, EVENTS_SERVICE, MENU_SERVICE)
    )
    return (
        f'{_XML_DECLARATION}<components xmlns="http://openoffice.org/2010/uno-components">\n'
        '<component loader="com.sun.star.loader.Python" uri="entry.py">\n'
        f"{implementations}</component>\n</components>\n"
    )


def functions_idl() -> str:
    """Return functions.idl, the UNO interface that has one method for each worksheet function."""
    methods = "".join(map(_idl_method, FUNCTIONS.values()))
    return (
        "module org { module orbstat {\n"
        f"interface XFunctions : com::sun::star::uno::XInterface {{\n{methods}}};\n"
        "}; };\n"
    )


def _idl_method(function: Function) -> str:
    """Return the IDL declaration of one worksheet function.

    Calc treats an argument of type `any` as optional. A result needs the array type to fill several
    cells. But in Calc 7.4, a text inside such an array is not equal to the same text in a formula.
    So a function that gives text returns `any`, and sends arrays through `component.ArrayResult`.
    """
    parameters = ", ".join(
        f"[in] {'any' if argument.optional else _IDL_ARRAY_TYPE} p{index}"
        for index, argument in enumerate(function.arguments)
    )
    result_type = "any" if returns_text(function) else _IDL_ARRAY_TYPE
    return f"  {result_type} {function.name}({parameters});\n"


def calc_add_ins_xcu() -> str:
    """Return CalcAddIns.xcu, which has the names and the help for Calc's Function Wizard."""
    functions = _node("AddInFunctions", map(_function_help_node, FUNCTIONS.values()))
    service = _node(FUNCTIONS_SERVICE, [functions], "replace")
    return _configuration_file("CalcAddIns", _node("AddInInfo", [service]))


def _function_help_node(function: Function) -> str:
    """Return the configuration node that describes one function and its arguments."""
    argument_nodes = []
    for index, argument in enumerate(function.arguments):
        name = _property("DisplayName", argument.name)
        description = _property("Description", argument.full_help)
        argument_nodes.append(_node(f"p{index}", [name, description], "replace"))
    children = [
        _property("DisplayName", function.name),
        _property("Description", f"{function.help} Source: {function.source}."),
        _property("Category", "Add-In", localised=False),
        _property("CompatibilityName", function.name),
        _node("Parameters", argument_nodes),
    ]
    return _node(function.name, children, "replace")


def addons_xcu() -> str:
    """Return Addons.xcu, which adds our menu to Calc's menu bar."""
    items, group = [], menu.ENTRIES[0].group
    for entry in menu.ENTRIES:
        if entry.group != group:
            items.append([_property("URL", "private:separator", localised=False)])
            group = entry.group
        url = _property("URL", f"service:{MENU_SERVICE}?{entry.name}", localised=False)
        items.append([url, _property("Title", entry.label)])
    # LibreOffice sorts the items by the names of their nodes.
    item_nodes = [_node(f"item{index:02}", item, "replace") for index, item in enumerate(items)]
    children = [
        _property("Title", menu.TITLE),
        _property("Context", "com.sun.star.sheet.SpreadsheetDocument", localised=False),
        _node("Submenu", item_nodes),
    ]
    menu_bar = _node("OfficeMenuBar", [_node(MENU_SERVICE, children, "replace")])
    return _configuration_file("Addons", _node("AddonUI", [menu_bar]))


def jobs_xcu() -> str:
    """Return Jobs.xcu, which makes LibreOffice run our job after a document is loaded or saved."""
    service = _property("Service", EVENTS_SERVICE, localised=False)
    job = _node(EVENTS_SERVICE, [service], "replace")
    job_list = _node("JobList", [_node(EVENTS_SERVICE, [], "replace")])
    events = [_node(event, [job_list], "fuse") for event in _DOCUMENT_EVENTS]
    return _configuration_file("Jobs", _node("Jobs", [job]), _node("Events", events))


def _configuration_file(name: str, *nodes: str) -> str:
    """Return an .xcu file that adds nodes to the named part of LibreOffice's configuration."""
    return (
        f'{_XML_DECLARATION}<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        f'oor:name="{name}" oor:package="org.openoffice.Office">\n'
        f"{''.join(nodes)}</oor:component-data>\n"
    )


def _node(name: str, children: Iterable[str], operation: str = "") -> str:
    """Return a configuration node as XML.

    The operation "replace" creates the node anew, and "fuse" merges it with an existing node.
    """
    operation_attribute = f' oor:op="{operation}"' if operation else ""
    return f'<node oor:name="{name}"{operation_attribute}>\n{"".join(children)}</node>\n'


def _property(name: str, value: str, localised: bool = True) -> str:
    """Return a configuration property as XML. A localised value is marked as English."""
    language_attribute = ' xml:lang="en-US"' if localised else ""
    return f'<prop oor:name="{name}"><value{language_attribute}>{escape(value)}</value></prop>\n'
