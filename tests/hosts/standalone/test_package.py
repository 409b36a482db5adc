"""The command that builds the zip for Windows, with made-up archives and a local web server."""

import contextlib
import hashlib
import http.server
import json
import re
import subprocess
import sys
import threading
import zipfile

import pytest

from orbstat_xl import __version__
from orbstat_xl.errors import CommandError
from orbstat_xl.xlsx.archive import zipped
from package import contents, embeddable, wheels
from package.__main__ import main
from tests.support import ROOT

ZIP_NAME = f"orbstat_xl-{__version__}-windows.zip"


def windows_program(processor):
    """Return the start of a Windows program. Offset 0x3C holds the offset of its PE header."""
    return b"MZ".ljust(0x3C, b"\0") + b"\x40\0\0\0" + b"PE\0\0" + processor.to_bytes(2, "little")


PYTHON_FILES = {
    "python.exe": windows_program(0x8664),
    **dict.fromkeys(["pythonw.exe", "LICENSE.txt", "python313.dll", "python313.zip"], b"made up"),
}
PYTHON = zipped(PYTHON_FILES)


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def make_wheel(name, *requirements, files=()):
    metadata = "".join(f"Requires-Dist: {requirement}\n" for requirement in requirements)
    standard_files = {
        f"{name}-1.dist-info/METADATA": f"Name: {name}\n{metadata}".encode(),
        f"{name}-1.dist-info/licenses/LICENSE": b"terms",
    }
    return wheels.Wheel(name, "1", standard_files | dict.fromkeys(files, b""))


@pytest.fixture(autouse=True)
def no_downloads(monkeypatch, tmp_path):
    monkeypatch.setattr(embeddable, "URL", (tmp_path / "absent.zip").as_uri())
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def build(tmp_path, monkeypatch):
    """Return a function that runs the command, with one made-up package as the only dependency."""
    monkeypatch.setattr(wheels, "collect_dependencies", lambda *_: [make_wheel("helper")])

    def run(*arguments, python=None):
        if python is not None:
            (tmp_path / "python.zip").write_bytes(python)
            arguments = ("--python", str(tmp_path / "python.zip"), *arguments)
        return main(["-o", str(tmp_path / "dist"), *arguments])

    return run


@contextlib.contextmanager
def serving(monkeypatch, content, status=200, announced_length=None):
    """Serve a file on this machine's loopback address, in place of python.org."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(status)
            self.send_header("Content-Length", str(announced_length or len(content)))
            self.end_headers()
            self.wfile.write(content)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        monkeypatch.setattr(embeddable, "URL", f"http://127.0.0.1:{server.server_port}/python.zip")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield
        finally:
            server.shutdown()


def test_it_downloads_python_and_prints_both_checksums(build, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(embeddable, "SHA256", sha256(PYTHON))
    with serving(monkeypatch, PYTHON):
        assert build() == 0
    written = tmp_path / "dist" / ZIP_NAME
    checksums = re.findall(r"SHA-256 (\w+)", capsys.readouterr().out)
    assert checksums == [sha256(PYTHON), sha256(written.read_bytes())]

    with zipfile.ZipFile(written) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(files.pop("manifest.json"))
    script = files.pop("install.cmd")
    assert script.count(b"\r\n") == script.count(b"\n") > 0
    assert manifest["checksums"] == {name: sha256(content) for name, content in files.items()}
    assert (manifest["is_test_build"], b"TEST" in files["README.txt"]) == (False, False)
    assert b"import site" not in files["python/python313._pth"]
    assert f"{contents.SITE_PACKAGES}/orbstat_xl/workbooks/SelfTest.xlsx" in files


def test_the_same_inputs_give_the_same_zip_which_is_replaced_only_if_asked(build, tmp_path):
    trusted = ("--python-sha256", sha256(PYTHON).upper())
    written = tmp_path / "dist" / ZIP_NAME
    assert build(*trusted, python=PYTHON) == 0
    first = written.read_bytes()
    written.write_bytes(b"mine")
    assert (build(*trusted, python=PYTHON), written.read_bytes()) == (2, b"mine")
    assert (build(*trusted, "--force", python=PYTHON), written.read_bytes()) == (0, first)


def test_a_test_build_is_marked_and_its_manual_has_no_broken_link(build, tmp_path):
    repackaged = zipped({f"cp313/{name}": content for name, content in PYTHON_FILES.items()})
    assert build("--test-build", python=repackaged) == 0
    [written] = (tmp_path / "dist").iterdir()
    assert written.name == ZIP_NAME.replace(".zip", "-TEST-DO-NOT-SHIP.zip")
    with zipfile.ZipFile(written) as archive:
        archive.extractall(folder := tmp_path / "unzipped")
    assert (folder / "README.txt").read_text().startswith("TEST BUILD, NOT FOR USERS")
    assert json.loads((folder / "manifest.json").read_text())["is_test_build"]
    assert (folder / "python/python.exe").exists()
    links = [
        page.parent / target
        for page in folder.glob("manual/*.md")
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8"))
    ]
    assert links
    assert [link for link in links if not link.exists()] == []


@pytest.mark.parametrize(
    ("response", "reason"),
    [
        ({"content": PYTHON}, f"has the SHA-256 {sha256(PYTHON)}"),
        ({"content": PYTHON, "announced_length": len(PYTHON) + 1}, "--python FILE"),
        ({"content": b"", "status": 404}, "404"),
        ({"content": b"<html>Log in to the proxy</html>"}, "not a zip file"),
    ],
)
def test_a_bad_download_is_refused(build, response, reason, tmp_path, monkeypatch, capsys):
    with serving(monkeypatch, **response):
        assert build() == 2
    assert reason in capsys.readouterr().err
    assert list((tmp_path / "dist").iterdir()) == []


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({f"cp313/{name}": data for name, data in PYTHON_FILES.items()}, "never be shipped"),
        ({name.replace("313", "312"): data for name, data in PYTHON_FILES.items()}, "no python313"),
        (PYTHON_FILES | {"python.exe": windows_program(0xAA64)}, "not for x64"),
    ],
)
def test_an_unsuitable_python_is_refused_even_with_its_checksum(build, files, reason, capsys):
    archive = zipped(files)
    assert build("--python-sha256", sha256(archive), python=archive) == 2
    assert reason in capsys.readouterr().err


def test_the_lock_and_the_dependencies_are_read_for_windows():
    lock = """# A comment
        Old_Name==1; python_version < "3.12"
        Old_Name==2; python_version >= "3.12"
        windows-only==3
        optional==4
        numpy==99"""
    available = {
        "old-name": make_wheel("old-name", 'optional; extra == "more"', "windows-only[unknown]"),
        "windows-only": make_wheel("windows-only", "old-name"),
        "optional": make_wheel("optional", "numpy>=2"),
        "numpy": make_wheel("numpy"),
    }
    ours = make_wheel(
        "ours",
        "old.name[more]",
        'windows-only; platform_system == "Windows"',
        'mac-only; platform_system == "Darwin"',
        'pytest; extra == "test"',
    )
    requested = []

    def download(pins):
        requested.extend(pins)
        return [available[pin.partition("==")[0]] for pin in pins]

    collected = wheels.collect_dependencies(ours, wheels.locked_versions(lock), download)
    assert requested == ["old-name==2", "windows-only==3", "optional==4", "numpy==2.2.1"]
    assert [wheel.name for wheel in collected] == sorted(available)


@pytest.mark.parametrize(
    ("requirement", "reason"), [("unlocked", "add its version"), ("numpy>=3", "numpy 2.2.1")]
)
def test_a_dependency_that_the_lock_does_not_satisfy_is_refused(requirement, reason):
    with pytest.raises(CommandError, match=reason):
        wheels.collect_dependencies(make_wheel("ours", requirement), wheels.locked_versions(""))


@pytest.mark.parametrize(
    ("wheel", "reason"),
    [
        (make_wheel("hooked", files=["hook.pth"]), "ignores .pth files"),
        (wheels.Wheel("unlicensed", "1", {"unlicensed.py": b""}), "no licence file"),
    ],
)
def test_a_wheel_that_we_cannot_ship_is_refused(wheel, reason):
    with pytest.raises(CommandError, match=reason):
        contents.release_files(ROOT, embeddable.EmbeddablePython(PYTHON_FILES, ""), [wheel])


def test_the_github_workflow_matches_githubs_schema(tmp_path):
    def is_valid(workflow):
        check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "github-workflows"]
        return subprocess.run([*check, workflow], check=False).returncode == 0

    workflow = ROOT / ".github/workflows/ci.yml"
    (tmp_path / "broken.yml").write_text(workflow.read_text().replace("runs-on", "run-on"))
    assert (is_valid(workflow), is_valid(tmp_path / "broken.yml")) == (True, False)
