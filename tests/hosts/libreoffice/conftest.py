import pytest

from tests.hosts.libreoffice.real_calc import Profile


@pytest.fixture(scope="session")
def calc(tmp_path_factory):
    with Profile(tmp_path_factory.mktemp("calc")).installed().calc() as running:
        yield running
