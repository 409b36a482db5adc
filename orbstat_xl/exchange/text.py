"""Reading a file's text, in whichever encoding it was saved."""

import codecs
import re
import zipfile
import zlib
from pathlib import Path

import charset_normalizer

from orbstat_xl.errors import CommandError
from orbstat_xl.sheet.reading.grid import Reading
from orbstat_xl.sheet.reading.messages import Message, short_list

_MAX_BYTES = 100_000_000
_PEEK_BYTES = 100_000  # This much of any other KML in an archive is searched for shapes.
_SAMPLE_LENGTH = 2000
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Among all the code pages there are, the few accents of a table would fit too many.
_USUAL_CODE_PAGES = ["cp1252", "cp1251", "cp1256", "cp1250", "gb18030", "big5", "cp932", "cp949"]


def read_text(path: Path, encoding: str | None = None) -> Reading[str]:
    """Return a file's text with plain line ends, and a note if its encoding had to be guessed."""
    content, messages = _read_bytes(path)
    if content.startswith((b"PK\3", b"\xd0\xcf", b"\0\1\0\0Standard")):  # .xlsx, .xls, .mdb
        raise _not_text(path)
    known = encoding or _evident_encoding(content)
    encoding = known or _guess_encoding(path, content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise CommandError(f"There is no encoding {encoding}: give one like cp1252.") from None
    except UnicodeError:
        raise CommandError(f"{path} is not in {encoding}: name another with --encoding.") from None
    if re.search(r"[\x01-\x08]", text[:_SAMPLE_LENGTH]):
        raise _not_text(path)
    text = re.sub(r"[\0\x1a\ufeff]", "", re.sub(r"\r\n?", "\n", text))
    if not text.strip():
        raise CommandError(f"{path} is empty: save it again.")
    if not known:
        guess = (
            f"its encoding was taken as {encoding}. If names look wrong, save the file as UTF-8, "
            "or give --encoding on the command line."
        )
        messages.append(Message.note(guess))
    return Reading(text, tuple(messages))


def _read_bytes(path: Path) -> tuple[bytes, list[Message]]:
    """Return the bytes of a file, or of the main KML in a .kmz, and any warning about them."""
    messages: list[Message] = []
    try:
        if path.suffix.lower() == ".kmz":
            with zipfile.ZipFile(path) as archive:
                content, messages = _main_kml(archive)
        else:
            with path.open("rb") as stream:
                content = stream.read(_MAX_BYTES + 1)
    except OSError as fault:
        raise CommandError(f"Cannot read {path} ({fault.strerror}): check its name.") from None
    except (ValueError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error):
        raise CommandError(f"{path} is not an archive with a KML file: save it as .kml.") from None
    if len(content) > _MAX_BYTES:
        raise CommandError(f"{path} is over {_MAX_BYTES // 10**6} MB: keep only what is needed.")
    return content, messages


def _main_kml(archive: zipfile.ZipFile) -> tuple[bytes, list[Message]]:
    """Return the KML that Google Earth opens: doc.kml, or else the first in the top folder."""
    names = [name for name in archive.namelist() if name.lower().endswith(".kml")]
    main, *others = sorted(names, key=lambda name: (name.lower() != "doc.kml", "/" in name))
    with_shapes = [x for x in others if b"coordinates" in archive.open(x).read(_PEEK_BYTES)]
    warning = f"only {main} was read, but the archive has shapes in {short_list(with_shapes)} too."
    content = archive.open(main).read(_MAX_BYTES + 1)
    return content, [Message.unused_input(warning)] if with_shapes else []


def _evident_encoding(content: bytes) -> str | None:
    """Return the encoding if the bytes show it, and otherwise None.

    It is shown by a byte-order mark, by the zero bytes of UTF-16, by being valid UTF-8, or by the
    declaration of an XML file.
    """
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:_SAMPLE_LENGTH]
    if start.count(0) > len(start) / 4:  # In UTF-16, a Latin letter has a zero beside it.
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        declared = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", content, re.I)
        return declared[1].decode() if declared else None
    return "utf-8"


def _guess_encoding(path: Path, content: bytes) -> str:
    """Guess a legacy code page, from the lines that are not plain ASCII."""
    unusual = b"\n".join(line for line in content.splitlines() if not line.isascii())
    # Western text has a lone accent here and there, which is too little for statistics.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", unusual):
        return "cp1252"
    if found := charset_normalizer.from_bytes(
        unusual, cp_isolation=_USUAL_CODE_PAGES, threshold=1
    ).best():
        return found.encoding
    raise _not_text(path)


def _not_text(path: Path) -> CommandError:
    return CommandError(f"{path} is not a text file: save it as CSV in UTF-8, or paste its cells.")
