"""Getting our own wheel, and the Windows wheels of all its dependencies in their locked versions.

pip evaluates a requirement's markers for the machine that it runs on. On Linux it would therefore
leave out pywin32. So this module follows the dependencies itself, and pip only downloads.
"""

import email
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

from orbstat_xl.errors import CommandError
from package import embeddable

VERSION_OVERRIDES = {"numpy": "2.2.1"}
"""The versions that differ from requirements.lock. Every later numpy calls a function that Wine 8
lacks. We test the zip under Wine, and we ship only what we have tested."""

_WINDOWS_MARKERS = {
    "implementation_name": "cpython",
    "os_name": "nt",
    "platform_machine": "AMD64",
    "platform_python_implementation": "CPython",
    "platform_system": "Windows",
    "python_full_version": embeddable.FULL_VERSION,
    "python_version": embeddable.VERSION,
    "sys_platform": "win32",
}


class Wheel(NamedTuple):
    """The content of one package's wheel."""

    name: str
    version: str
    files: dict[str, bytes]
    """Each file's content, by its path inside the wheel."""

    def requirements(self, extras: set[str]) -> list[Requirement]:
        """Return what the package needs on Windows, when it is installed with these extras."""
        [metadata] = [
            content for path, content in self.files.items() if path.endswith(".dist-info/METADATA")
        ]
        lines = email.message_from_bytes(metadata).get_all("Requires-Dist", [])
        return [item for item in map(Requirement, lines) if _applies_on_windows(item, extras)]


def build_own_wheel(project_folder: Path) -> Wheel:
    """Build and return the wheel of orbstat_xl from a checkout."""
    with tempfile.TemporaryDirectory() as folder:
        [path] = WheelBuilder(str(project_folder)).build(directory=folder, versions=["standard"])
        return _read_wheel(Path(path))


def locked_versions(lock_text: str) -> dict[str, str]:
    """Return the version to ship of each package in the text of a lock file, by canonical name."""
    versions: dict[str, str] = {}
    for line in lock_text.splitlines():
        if line.strip() and not line.startswith("#"):
            requirement = Requirement(line)
            if _applies_on_windows(requirement, extras=set()):
                [specifier] = requirement.specifier
                versions[canonicalize_name(requirement.name)] = specifier.version
    return versions | VERSION_OVERRIDES


def download_wheels(pins: Sequence[str]) -> list[Wheel]:
    """Download the Windows wheels of exact requirements such as "numpy==2.2.1", with pip."""
    target = ["--platform=win_amd64", f"--python-version={embeddable.VERSION}"]
    with tempfile.TemporaryDirectory() as folder:
        options = ["--quiet", "--no-deps", "--only-binary=:all:", "--dest", folder, *target]
        command = [sys.executable, "-m", "pip", "download", *options, *pins]
        pip = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
        if pip.returncode != 0:
            raise CommandError(f"pip could not download {', '.join(pins)}:\n{pip.stderr.strip()}")
        return [_read_wheel(path) for path in sorted(Path(folder).glob("*.whl"))]


def collect_dependencies(
    wheel: Wheel,
    versions: dict[str, str],
    download: Callable[[Sequence[str]], list[Wheel]] = download_wheels,
) -> list[Wheel]:
    """Return the wheels of everything that `wheel` needs on Windows, directly or indirectly.

    `versions` gives the version of each package. Raises CommandError if a needed package is not in
    it, or if its version does not satisfy a package that needs it.
    """
    collected: dict[str, Wheel] = {}
    followed: set[Requirement] = set()
    pending = set(wheel.requirements(extras=set()))
    while pending:
        missing = {_locked_name(requirement, versions) for requirement in pending} - set(collected)
        if missing:
            for dependency in download([f"{name}=={versions[name]}" for name in sorted(missing)]):
                collected[dependency.name] = dependency
        followed |= pending
        indirect = {
            further
            for requirement in pending
            for further in collected[canonicalize_name(requirement.name)].requirements(
                requirement.extras
            )
        }
        pending = indirect - followed
    return [collected[name] for name in sorted(collected)]


def _locked_name(requirement: Requirement, versions: dict[str, str]) -> str:
    """Return a requirement's canonical name, after checking that the locked version suits it."""
    name = canonicalize_name(requirement.name)
    if name not in versions:
        raise CommandError(f"{name} is needed on Windows: add its version to requirements.lock.")
    if not requirement.specifier.contains(versions[name], prereleases=True):
        raise CommandError(
            f"{requirement} is needed, but the zip would contain {name} {versions[name]}: change "
            "requirements.lock, or VERSION_OVERRIDES in .tools/package/wheels.py."
        )
    return name


def _applies_on_windows(requirement: Requirement, extras: set[str]) -> bool:
    """Return whether a requirement applies to the Python that we ship, given the chosen extras."""
    marker = requirement.marker
    return marker is None or any(
        marker.evaluate(_WINDOWS_MARKERS | {"extra": extra}) for extra in {"", *extras}
    )


def _read_wheel(path: Path) -> Wheel:
    name, version, _, _ = parse_wheel_filename(path.name)
    with zipfile.ZipFile(path) as archive:
        entries = [entry for entry in archive.infolist() if not entry.is_dir()]
        return Wheel(name, str(version), {entry.filename: archive.read(entry) for entry in entries})
