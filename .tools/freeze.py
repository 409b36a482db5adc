"""Records the last commit as a release: `python3 .tools/run.py freeze`."""

import json
import re
import shutil
import subprocess
import sys

from orbstat_xl import __version__
from orbstat_xl.sheet.registry import FUNCTIONS
from tests.released import FOLDER, interface
from tests.support import ROOT


def git(*words):
    return subprocess.check_output(["git", *words], cwd=ROOT, text=True).strip()


def examples():
    """A formula for each function, with the value that a source outside the package gives it."""
    return [
        [each.example_formula, each.example.expected, each.example.tolerance]
        for each in FUNCTIONS.values()
        if each.arguments
    ]


def main():
    target = FOLDER / __version__
    if target.exists():
        sys.exit(f"Release {__version__} is recorded already: raise the version first.")
    if git("status", "--porcelain", "orbstat_xl", "workbooks"):
        sys.exit("The package or its workbooks have changes: commit them first.")
    record = {"commit": git("rev-parse", "--short", "HEAD"), **interface.describe()}
    text = json.dumps(record | {"examples": examples()}, indent=1, ensure_ascii=False)
    one_line_each = re.sub(r'\{\s+"name"[^{}]*\}', lambda m: " ".join(m[0].split()), text)
    shutil.copytree(ROOT / "workbooks", target, ignore=shutil.ignore_patterns("~$*", ".~*"))
    (target / "interface.json").write_text(one_line_each + "\n", "utf-8", newline="\n")
    print(f"Wrote {target.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
