"""Small workbooks for the tests, and edits that give them the traits of other programs' files."""

import zipfile

import openpyxl
from openpyxl.workbook.defined_name import DefinedName

SHEET = "xl/worksheets/sheet1.xml"


def make(path, cells, names=None, title="S"):
    book = openpyxl.Workbook()
    book.active.title = title
    for address, value in cells.items():
        book.active[address] = value
    for name, text in (names or {}).items():
        book.defined_names[name] = DefinedName(name, attr_text=text)
    book.save(path)
    return path


def parts_of(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def write(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def edit(path, part, old, new):
    parts = parts_of(path)
    assert old.encode() in parts[part], parts[part]
    return write(path, parts | {part: parts[part].replace(old.encode(), new.encode())})


def attach(path, kind, part, content):
    """Add a part that the workbook refers to by its own name."""
    base = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = f'<Relationship Id="{kind}" Type="{base}/{kind}" Target="{part}"/>'
    edit(path, "xl/_rels/workbook.xml.rels", "</Relationships>", f"{link}</Relationships>")
    entry = f'<Override PartName="/xl/{part}" ContentType="application/xml"/>'
    edit(path, "[Content_Types].xml", "</Types>", f"{entry}</Types>")
    return write(path, parts_of(path) | {f"xl/{part}": content})


def link_add_in(path):
    """As Excel records an add-in, which formulas then call as [1]!NAME."""
    attach(path, "externalLink", "externalLinks/externalLink1.xml", b"<externalLink/>")
    namespace = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    reference = f'<externalReference xmlns:r="{namespace}" r:id="externalLink"/>'
    references = f"</sheets><externalReferences>{reference}</externalReferences>"
    return edit(path, "xl/workbook.xml", "</sheets>", references)


def read(path, **options):
    sheet = openpyxl.load_workbook(path, keep_links=False, **options).worksheets[0]
    return {cell.coordinate: cell.value for row in sheet for cell in row if cell.value is not None}
