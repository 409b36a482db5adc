"""A real LibreOffice with a private profile, reached through a named pipe."""

import contextlib
import os
import secrets
import subprocess
import sys
from pathlib import Path

import pytest

from orbstat_xl.soffice import office, system_python
from tests.hosts.remote import Remote

WITH_UNO = "/usr/bin/python3"


def require_calc():
    has_uno = Path(WITH_UNO).exists() and not subprocess.call([WITH_UNO, "-c", "import uno"])
    if not (has_uno and office.find("soffice")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Calc and python3-uno")


class Profile:
    """Settings and extensions that no other LibreOffice sees."""

    def __init__(self, folder):
        require_calc()
        self.environment = system_python.environment() | {
            "UserInstallation": (folder / "user").as_uri(),
            "UNO_SHARED_PACKAGES_CACHE": (folder / "shared").as_uri(),
            "LC_ALL": "C.UTF-8",
        }

    def run(self, *command):
        return subprocess.run(
            command, env=self.environment, capture_output=True, text=True, timeout=300, check=False
        )

    def orbstat(self, *words):
        return self.run(sys.executable, "-m", "orbstat_xl", *words)

    def installed(self):
        done = self.orbstat("install", "libreoffice")
        assert done.returncode == 0, done.stderr
        return self

    def convert(self, path, kind, folder):
        self.run(
            office.find("soffice"), "--headless", "--convert-to", kind, "--outdir", folder, path
        )
        return folder / f"{path.stem}.{kind}"

    @contextlib.contextmanager
    def calc(self, **variables):
        """Start Calc. It has windows only if the variables give it a DISPLAY."""
        pipe = f"orbstat{secrets.token_hex(6)}"
        windows = ["--nologo", "--nodefault"] if "DISPLAY" in variables else ["--headless"]
        command = [office.find("soffice"), *windows, "--norestore"]
        program = subprocess.Popen(
            [*command, f"--accept=pipe,name={pipe};urp;"],
            env=self.environment | variables,
            start_new_session=True,
        )
        driver = [WITH_UNO, "-I", Path(__file__).with_name("driver.py"), pipe]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(driver, **pipes) as process:
            calc = Calc(process, program)
            try:
                yield calc
            finally:
                with contextlib.suppress(RuntimeError, OSError, ValueError):
                    calc.quit()
                try:
                    program.wait(20)
                except subprocess.TimeoutExpired:
                    os.killpg(program.pid, 9)


class Calc(Remote):
    """Has the methods of the class in driver.py."""

    def __init__(self, driver, program):
        super().__init__(driver)
        self._program = program

    def value(self, formula):
        self.put("Z1", formula)
        return self.get("Z1")[0][0]

    def processes(self, word):
        """The living processes that this Calc is or has started, with a word in their command."""
        found = []
        for folder in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                own = os.getsid(int(folder.name)) == self._program.pid
                if own and word.encode() in (folder / "cmdline").read_bytes():
                    found.append(int(folder.name))
        return found
