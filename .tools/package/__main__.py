"""Build the zip for Windows, and print the SHA-256 of the Python in it and of the zip itself."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from orbstat_xl import __version__
from orbstat_xl.errors import CommandError
from orbstat_xl.files import make_folder, require_writable, write_atomically
from orbstat_xl.hosts.standalone.manifest import TEST_BUILD_WARNING, checksum
from orbstat_xl.xlsx.archive import zipped
from package import contents, embeddable, wheels

PROJECT_FOLDER = Path(__file__).resolve().parents[2]


def build_zip(options: argparse.Namespace) -> None:
    """Build the zip as the command line's options say."""
    suffix = "-TEST-DO-NOT-SHIP" if options.test_build else ""
    output = options.output / f"orbstat_xl-{__version__}-windows{suffix}.zip"
    make_folder(options.output)
    require_writable(output, options.force)

    if options.python:
        archive = embeddable.read_file(options.python)
    else:
        archive = embeddable.download(embeddable.URL)
    python = embeddable.unpack(archive, options.python_sha256, options.test_build)
    print(f"Used {options.python or embeddable.URL}\n  SHA-256 {python.sha256}", flush=True)

    own_wheel = wheels.build_own_wheel(PROJECT_FOLDER)
    versions = wheels.locked_versions((PROJECT_FOLDER / "requirements.lock").read_text("utf-8"))
    dependencies = wheels.collect_dependencies(own_wheel, versions)
    print("Used", ", ".join(f"{wheel.name} {wheel.version}" for wheel in dependencies), flush=True)

    files = contents.release_files(PROJECT_FOLDER, python, [own_wheel, *dependencies])
    zip_content = zipped(contents.with_installer(files, __version__, options.test_build))
    write_atomically(output, zip_content, options.force)
    print(f"Wrote {output} ({len(zip_content) / 1e6:.0f} MB)\n  SHA-256 {checksum(zip_content)}")
    if options.test_build:
        print(f"This is a {TEST_BUILD_WARNING}.")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(prog="run.py package", description=__doc__)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=PROJECT_FOLDER / "dist",
        metavar="FOLDER",
        help="where to write the zip (default: dist)",
    )
    parser.add_argument("--force", action="store_true", help="replace the zip if it exists")
    parser.add_argument(
        "--python",
        type=Path,
        metavar="FILE",
        help=f"python.org's embeddable zip for x64 (default: download {embeddable.URL})",
    )
    parser.add_argument(
        "--python-sha256",
        default=embeddable.SHA256,
        metavar="HEX",
        help=f"what python.org publishes for FILE, if it is not Python {embeddable.FULL_VERSION}",
    )
    parser.add_argument(
        "--test-build",
        action="store_true",
        help="accept a Python from anywhere, and mark the zip as not for users",
    )
    try:
        build_zip(parser.parse_args(arguments))
    except CommandError as error:
        print(f"package: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
