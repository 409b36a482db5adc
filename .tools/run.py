"""Set up a private environment in .venv, then run a command in it. Needs nothing but Python.

python3 .tools/run.py recalc BOOK.xlsx    any orbstat-xl command
python3 .tools/run.py test                the tests; further words go to pytest
python3 .tools/run.py lint                ruff on all code; mypy and docstring checks on the source
python3 .tools/run.py generate [NAME…]    rebuild workbooks/ and the generated pages
python3 .tools/run.py benchmark [NAME…]   speed and memory
python3 .tools/run.py render NAME FOLDER  draw a template as Calc prints it
python3 .tools/run.py freeze              record the last commit as a release
python3 .tools/run.py package             build the zip for Windows, which has its own Python
"""

import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LOCK = ROOT / "requirements.lock"
OLDEST_PYTHON, NEWEST_PYTHON = (3, 11), (3, 15)

MAINTENANCE = {
    "test": [["pytest", "-n", "auto", "--dist", "loadgroup"]],
    "lint": [
        ["ruff", "check", ".", ".tools"],
        ["ruff", "format", "--check", ".", ".tools"],
        ["mypy"],
        ["api_docs"],
    ],
    "generate": [["generate"]],
    "benchmark": [["benchmarks"]],
    "freeze": [["freeze"]],
    "render": [["render"]],
    "package": [["package"]],
}


def succeeds(*command: "str | Path", cwd: "str | None" = None) -> bool:
    return subprocess.run(command, cwd=cwd, capture_output=True, check=False).returncode == 0


def add_pip() -> None:
    """Put pip into the environment. Debian and Ubuntu ship a Python without ensurepip."""
    if succeeds(PYTHON, "-m", "ensurepip"):
        return
    if importlib.util.find_spec("pip") and succeeds(
        sys.executable, "-m", "pip", "--python", PYTHON, "install", "pip"
    ):
        return
    with tempfile.TemporaryDirectory() as folder:
        # Downloading and unpacking a package, unlike installing it, needs no administrator.
        if shutil.which("apt-get") and succeeds(
            "apt-get", "download", "python3-pip-whl", cwd=folder
        ):
            succeeds("dpkg-deb", "--extract", next(Path(folder).glob("*.deb")), folder)
        for wheel in Path(folder).rglob("pip-*.whl"):
            if succeeds(PYTHON, wheel / "pip", "install", "--no-index", wheel):
                return
    sys.exit("This Python has no pip: install your system's python3-venv package, and try again.")


def made_by_this_python() -> bool:
    """Whether the environment runs, and on the very Python that runs this."""
    ours = (os.path.realpath(sys.base_prefix), sys.version)
    same = f"import os, sys; sys.exit((os.path.realpath(sys.base_prefix), sys.version) != {ours!a})"
    return PYTHON.exists() and succeeds(PYTHON, "-c", same)


def install(extras: str) -> None:
    """With the locked versions. A user whose Python has no wheels for those gets later ones."""
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "-e", f".{extras}"]
    if extras:
        attempts = [[*pip, "-c", LOCK.name]]
    else:
        attempts = [[*pip, "--only-binary=:all:", *lock] for lock in (["-c", LOCK.name], [])]
    for attempt in attempts:
        done = subprocess.run(attempt, cwd=ROOT, stderr=subprocess.PIPE, check=False)
        if done.returncode == 0:
            return
    print(done.stderr.decode(errors="replace"), file=sys.stderr)
    if sys.version_info[:2] > NEWEST_PYTHON:
        sys.exit("Some packages are not yet made for this Python: use Python 3.11 to 3.15.")
    sys.exit("The packages could not be installed: check the network or proxy, and try again.")


def set_up(extras: str) -> None:
    """Install the project, unless that was done for the same requirements in the same place."""
    wanted = (ROOT / "pyproject.toml").read_bytes() + LOCK.read_bytes() + os.fsencode(ROOT)
    stamp = ENVIRONMENT / f"ready{extras}-{hashlib.sha256(wanted).hexdigest()[:12]}"
    usable = made_by_this_python()
    if usable and stamp.exists():
        return
    print(f"Setting up {ENVIRONMENT} for this Python. Please wait.", file=sys.stderr, flush=True)
    if not usable:
        try:
            venv.create(ENVIRONMENT, clear=True, symlinks=os.name != "nt")
        except OSError as fault:
            sys.exit(f"{ENVIRONMENT} cannot be written ({fault}): close Excel, and try again.")
    if not succeeds(PYTHON, "-m", "pip", "--version"):
        add_pip()
    install(extras)
    # pip's pointer to this folder is in UTF-8, which Python 3.11 reads in the system's code page.
    for pointer in ENVIRONMENT.glob("[Ll]ib/**/site-packages/_*orbstat_xl.pth"):
        pointer.write_text(os.path.relpath(ROOT, pointer.parent) + "\n")
    stamp.touch()


def main(words: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("orbstat_xl needs Python 3.11 or later: install it, and run this with it.")
    if not words:
        sys.exit(__doc__)
    if words[0] not in MAINTENANCE:
        set_up("")
        return subprocess.call([str(PYTHON), "-m", "orbstat_xl", *words])
    set_up("[test]")
    commands = ([str(PYTHON), "-m", *step, *words[1:]] for step in MAINTENANCE[words[0]])
    paths = filter(None, [str(ROOT / ".tools"), os.environ.get("PYTHONPATH")])
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}
    return max(abs(subprocess.call(command, cwd=ROOT, env=environment)) for command in commands)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
