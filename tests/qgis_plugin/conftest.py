"""One QGIS for all the tests."""

import pytest

from support import real_qgis


@pytest.fixture(scope="session")
def qgis_program():
    return real_qgis.program


@pytest.fixture(scope="session")
def qgis_environment(tmp_path_factory):
    return real_qgis.installed(tmp_path_factory.mktemp("qgis"))


@pytest.fixture(scope="session")
def screen():
    with real_qgis.screen() as variables:
        yield variables


@pytest.fixture(scope="session")
def in_qgis(tmp_path_factory, qgis_environment, screen):
    log = tmp_path_factory.mktemp("qgis") / "log.txt"
    with real_qgis.window(qgis_environment | screen, log) as call:
        yield call


@pytest.fixture
def folder(tmp_path):
    path = tmp_path / "Estudio año 2º & más"
    path.mkdir()
    return path
