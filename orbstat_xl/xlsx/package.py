"""An .xlsx or .xlsm file as its named parts. What we do not edit is copied byte for byte."""

import codecs
import contextlib
import functools
import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.parsers.expat import ExpatError

from orbstat_xl.errors import CommandError
from orbstat_xl.files import write_atomically, zipped

MAX_UNPACKED_MB = 256

_OLE_SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")
_SAVE_AS = "open it in a spreadsheet program, and save it as .xlsx"


class Link(NamedTuple):
    """A part's reference to another."""

    kind: str
    target: str


@functools.lru_cache(maxsize=1024)
def local_name(tag: str) -> str:
    """An XML name with no namespace or prefix."""
    return tag.rpartition("}")[2].rpartition(":")[2]


def without_elements(content: bytes, name: str, holding: str = "") -> bytes:
    """XML without the elements of that name, or without those in which a pattern is found."""
    element = rf"<((?:\w+:)?{name})\b[^<>]*?(?:/>|>.*?</\1>)".encode()
    return re.sub(
        element,
        lambda match: b"" if re.search(holding.encode(), match[0]) else match[0],
        content,
        flags=re.DOTALL,
    )


class Package:
    """A workbook file, read whole. The file itself is never written to."""

    def __init__(self, path: Path, content: bytes | None = None) -> None:
        self.path = path
        self.parts = _unpack(path, content)
        with self.reading():
            books = [link.target for link in self.links("").values() if "officeDoc" in link.kind]
        if not books or not books[0].endswith("workbook.xml"):
            raise CommandError(f"{path} is not an .xlsx or .xlsm workbook: {_SAVE_AS}.")
        self.book = books[0]

    @contextlib.contextmanager
    def reading(self) -> Iterator[None]:
        """Report whatever cannot be made sense of as damage to the file."""
        try:
            yield
        except (ElementTree.ParseError, ExpatError, LookupError, ValueError) as fault:
            raise _damaged(self.path, fault) from fault

    def elements(self, part: str, name: str) -> list[ElementTree.Element]:
        """A part's elements of one name, whatever their namespace."""
        root = ElementTree.fromstring(self.parts[part])
        return [element for element in root.iter() if local_name(element.tag) == name]

    def links(self, part: str) -> dict[str, Link]:
        """The parts that a part refers to, by the identifiers that it uses."""
        if _links_part(part) not in self.parts:
            return {}
        folder = "/" + posixpath.dirname(part)
        return {
            each.attrib["Id"]: Link(
                each.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, each.attrib["Target"])).lstrip("/"),
            )
            for each in self.elements(_links_part(part), "Relationship")
        }

    def linked(self, part: str, kind: str) -> list[str]:
        """The parts of one kind that a part refers to."""
        return [link.target for link in self.links(part).values() if link.kind == kind]

    def save(
        self, path: Path, overwrite: bool, changed: dict[str, bytes], dropped: list[str]
    ) -> None:
        """Write a copy with some parts changed, and some of the workbook's own parts left out."""
        self.require_same_kind(path)
        parts = self.parts | changed
        for part in dropped:
            for name in (part, _links_part(part)):
                parts.pop(name, None)
            mention = rf"[\"'/]{re.escape(posixpath.basename(part))}[\"']"
            for index, entry in (
                ("[Content_Types].xml", "Override"),
                (_links_part(self.book), "Relationship"),
            ):
                parts[index] = without_elements(parts[index], entry, mention)
        write_atomically(path, zipped(parts), overwrite)

    def require_same_kind(self, path: Path) -> None:
        """Refuse a name under which Excel would not open the copy."""
        ending = self.path.suffix.lower()
        if ending in (".xlsx", ".xlsm") and path.suffix.lower() != ending:
            raise CommandError(f"The copy is an {ending} file: end the name {path} with {ending}.")


def link_id(element: ElementTree.Element) -> str:
    """The identifier by which an element points to another part."""
    return {local_name(key): value for key, value in element.items()}["id"]


def _links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _damaged(path: Path, fault: Exception) -> CommandError:
    return CommandError(f"{path} is damaged or cut short ({fault}): get a fresh copy of it.")


def _unpack(path: Path, content: bytes | None) -> dict[str, bytes]:
    try:
        with path.open("rb") if content is None else io.BytesIO(content) as stream:
            _require_zip(path, stream.read(1 << 20))
            with zipfile.ZipFile(stream) as archive:
                size_mb = sum(entry.file_size for entry in archive.infolist()) / 2**20
                if size_mb > MAX_UNPACKED_MB:
                    raise CommandError(
                        f"{path} unpacks to {size_mb:.0f} MB, and the limit is {MAX_UNPACKED_MB}: "
                        "move the sheets that you need to a smaller workbook."
                    )
                return {
                    entry.filename: _read(archive, entry)
                    for entry in archive.infolist()
                    if not entry.is_dir()
                }
    except OSError as fault:
        raise CommandError(f"Cannot read {path} ({fault.strerror}): check its name.") from fault
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as fault:
        raise _damaged(path, fault) from fault


def _require_zip(path: Path, start: bytes) -> None:
    if start.startswith(_OLE_SIGNATURE):
        if "Encrypt".encode("utf-16-le") in start or path.suffix.lower() in (".xlsx", ".xlsm"):
            raise CommandError(
                f"{path} is encrypted, or is a renamed .xls: save a copy as .xlsx with no password."
            )
        raise CommandError(f"{path} is in the old .xls format: {_SAVE_AS}.")
    if not start.startswith(b"PK"):
        raise CommandError(f"{path} is not an .xlsx or .xlsm workbook: {_SAVE_AS}.")


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """A part, with the workbook's XML in UTF-8."""
    with archive.open(entry) as stream:
        content = stream.read(entry.file_size)  # no more than the size that was checked
    if not re.fullmatch(r"(xl|_rels)/.*\.(xml|rels)", entry.filename):
        return content
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = re.sub(r"^<\?xml[^>]*>", "", content.decode("utf-16")).encode()
    if b"<!DOCTYPE" in content:  # no spreadsheet writes one, and its entities can swell unchecked
        raise ValueError(f"{entry.filename} declares a document type")
    return content
