"""An .xlsx or .xlsm file as its named parts. A part that is not edited is copied byte for byte."""

import codecs
import contextlib
import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.parsers.expat import ExpatError

from orbstat_xl.errors import CommandError
from orbstat_xl.files import write_atomically
from orbstat_xl.xlsx.archive import zipped
from orbstat_xl.xlsx.xml_text import local_name, remove_elements

MAX_UNPACKED_MB = 256
"""The maximum size of all parts together. They are held in memory, and their cells need more."""

_OLE_SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")
"""The first bytes of an .xls file, and also of an encrypted .xlsx file."""
_BYTES_SEARCHED_FOR_ENCRYPTION = 2**20
_SAVE_AS_ADVICE = "open it in a spreadsheet program, and save it as .xlsx"


class Relationship(NamedTuple):
    """A link from one part of a package to another."""

    kind: str
    """The last word of the relationship's type, such as "worksheet"."""
    target: str
    """The name of the part that it points to."""


class Package:
    """The parts of a workbook file, all read into memory. The file itself is never changed.

    If `content` is given, it is read instead of the file, and `path` only names it in messages.
    """

    def __init__(self, path: Path, content: bytes | None = None) -> None:
        self.path = path
        self.parts = _unpack(path, content)
        """The content of each part, by its name in the archive."""
        with self.reading():
            from_root = self.relationships("").values()
        documents = [link.target for link in from_root if "officeDoc" in link.kind]
        if not documents or not documents[0].endswith("workbook.xml"):
            raise CommandError(f"{path} is not an .xlsx or .xlsm workbook: {_SAVE_AS_ADVICE}.")
        self.workbook_part = documents[0]
        """The name of the part that lists the sheets and the defined names."""

    @contextlib.contextmanager
    def reading(self) -> Iterator[None]:
        """Turn any failure to parse the parts, inside this block, into a "damaged file" error."""
        try:
            yield
        except (ElementTree.ParseError, ExpatError, LookupError, ValueError) as cause:
            raise _damaged_file_error(self.path, cause) from cause

    def elements(self, part: str, name: str) -> list[ElementTree.Element]:
        """Return all the XML elements of a part that have this name, in any namespace."""
        root = ElementTree.fromstring(self.parts[part])
        return [element for element in root.iter() if local_name(element.tag) == name]

    def relationships(self, part: str) -> dict[str, Relationship]:
        """Return a part's links to other parts, by their identifiers. "" is the package's root."""
        listing = _relationships_part(part)
        if listing not in self.parts:
            return {}
        folder = "/" + posixpath.dirname(part)
        found = {}
        for element in self.elements(listing, "Relationship"):
            kind = element.attrib["Type"].rpartition("/")[2]
            target = posixpath.normpath(posixpath.join(folder, element.attrib["Target"]))
            found[element.attrib["Id"]] = Relationship(kind, target.lstrip("/"))
        return found

    def related_parts(self, part: str, kind: str) -> list[str]:
        """Return the names of the parts of one kind, such as "table", that a part links to."""
        return [link.target for link in self.relationships(part).values() if link.kind == kind]

    def save(
        self, path: Path, overwrite: bool, changed: Mapping[str, bytes], removed: Iterable[str]
    ) -> None:
        """Write a copy of the file, with new content for the `changed` parts.

        The `removed` parts are left out. They must be parts that the workbook part links to.
        """
        self._require_same_extension(path)
        parts = {**self.parts, **changed}
        types_part, links_part = "[Content_Types].xml", _relationships_part(self.workbook_part)
        for part in removed:
            parts.pop(part, None)
            parts.pop(_relationships_part(part), None)
            file_name = rf"[\"'/]{re.escape(posixpath.basename(part))}[\"']"
            parts[types_part] = remove_elements(parts[types_part], "Override", file_name)
            parts[links_part] = remove_elements(parts[links_part], "Relationship", file_name)
        write_atomically(path, zipped(parts), overwrite)

    def _require_same_extension(self, path: Path) -> None:
        """Refuse a name for the copy that changes .xlsx or .xlsm, since Excel would not open it."""
        ending = self.path.suffix.lower()
        if ending in (".xlsx", ".xlsm") and path.suffix.lower() != ending:
            raise CommandError(f"The copy is an {ending} file: end the name {path} with {ending}.")


def relationship_id(element: ElementTree.Element) -> str:
    """Return the identifier of the relationship by which an XML element points to another part."""
    return {local_name(name): value for name, value in element.items()}["id"]


def _relationships_part(part: str) -> str:
    """Return the name of the part that lists the relationships of `part`."""
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _damaged_file_error(path: Path, cause: Exception) -> CommandError:
    return CommandError(f"{path} is damaged or cut short ({cause}): get a fresh copy of it.")


def _unpack(path: Path, content: bytes | None) -> dict[str, bytes]:
    """Return the parts of a workbook, read from `content`, or from the file if that is None."""
    try:
        with path.open("rb") if content is None else io.BytesIO(content) as stream:
            _require_zip(path, stream.read(_BYTES_SEARCHED_FOR_ENCRYPTION))
            with zipfile.ZipFile(stream) as archive:
                entries = [entry for entry in archive.infolist() if not entry.is_dir()]
                _require_size(path, sum(entry.file_size for entry in entries) / 2**20)
                return {entry.filename: _read_part(archive, entry) for entry in entries}
    except OSError as cause:
        raise CommandError(f"Cannot read {path} ({cause.strerror}): check its name.") from cause
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as cause:
        raise _damaged_file_error(path, cause) from cause


def _require_zip(path: Path, first_bytes: bytes) -> None:
    """Refuse a file that is not a zip archive, and say what it is instead."""
    if first_bytes.startswith(_OLE_SIGNATURE):
        is_encrypted = "Encrypt".encode("utf-16-le") in first_bytes
        if is_encrypted or path.suffix.lower() in (".xlsx", ".xlsm"):
            raise CommandError(
                f"{path} is encrypted, or is a renamed .xls: save a copy as .xlsx with no password."
            )
        raise CommandError(f"{path} is in the old .xls format: {_SAVE_AS_ADVICE}.")
    if not first_bytes.startswith(b"PK"):
        raise CommandError(f"{path} is not an .xlsx or .xlsm workbook: {_SAVE_AS_ADVICE}.")


def _require_size(path: Path, unpacked_mb: float) -> None:
    if unpacked_mb > MAX_UNPACKED_MB:
        raise CommandError(
            f"{path} unpacks to {unpacked_mb:.0f} MB, and the limit is {MAX_UNPACKED_MB}: "
            "move the sheets that you need to a smaller workbook."
        )


def _read_part(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """Return the content of one part. Workbook XML that is in UTF-16 is converted to UTF-8."""
    with archive.open(entry) as stream:
        content = stream.read(entry.file_size)  # Read no more than the size that was checked.
    if not re.fullmatch(r"(xl|_rels)/.*\.(xml|rels)", entry.filename):
        return content
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = re.sub(r"^<\?xml[^>]*>", "", content.decode("utf-16")).encode()
    # No spreadsheet program writes a document type, and its entities can expand without limit.
    if b"<!DOCTYPE" in content:
        raise ValueError(f"{entry.filename} declares a document type")
    return content
