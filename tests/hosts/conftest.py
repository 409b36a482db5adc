import pytest

from orbstat_xl.hosts.excel import doctor, paths
from tests.hosts.fake_profile import make_environment


@pytest.fixture
def home(tmp_path, monkeypatch):
    """The profile of a Windows user who has a Python environment, and no Excel."""
    home = tmp_path / "Zoë O'Neil & 张"
    monkeypatch.setattr(paths, "on_windows", lambda: True)
    monkeypatch.setattr(doctor, "has_excel", lambda: False)
    monkeypatch.setenv("USERPROFILE", str(home))
    monkeypatch.setenv("APPDATA", str(home / "AppData" / "Roaming"))
    monkeypatch.setenv("LOCALAPPDATA", str(home / "AppData" / "Local"))
    make_environment(home / "env", "Scripts", monkeypatch)
    return home
