"""Undoing an installation that fails after it has replaced some of its files."""

import contextlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from orbstat_xl.files import write_atomically


@contextlib.contextmanager
def restoring_on_failure(paths: Iterable[Path]) -> Iterator[None]:
    """Put these files back as they were if the block raises an exception, including Ctrl+C.

    List the files in the order in which the block writes them. They are restored in the opposite
    order, so the files only pass through combinations that the block itself creates.
    """
    original_contents = {path: _content_or_none(path) for path in paths}
    try:
        yield
    except BaseException:
        for path, content in reversed(original_contents.items()):
            if content is None:
                with contextlib.suppress(OSError):
                    path.unlink()
            elif _content_or_none(path) != content:
                write_atomically(path, content, overwrite=True)
        raise


def _content_or_none(path: Path) -> bytes | None:
    return path.read_bytes() if path.is_file() else None
