import fcntl
import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from geosharing.cli.main import commands
from support.scenes import EXAMPLES

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


def _refuse_skip(report):
    """Where everything is installed, as in CI, a skip would hide a test that never runs."""
    if report.skipped and os.environ.get("GEOSHARING_NO_SKIPS") == "1":
        reason = report.longrepr[2] if isinstance(report.longrepr, tuple) else report.longrepr
        report.outcome, report.longrepr = "failed", f"No test may skip here. {reason}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _refuse_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _refuse_skip((yield))


@pytest.fixture(scope="session")
def shared_data():
    """Outside test data, which is not part of the project."""
    default = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("GEOSHARING_TEST_DATA", default))
    if not folder.is_dir():
        pytest.skip("outside test data is absent; point GEOSHARING_TEST_DATA at it")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """Nothing is left in the cache of whoever runs the tests."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GEOSHARING_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def example_result(tmp_path_factory):
    """The file that the command makes of an example, once for all tests and workers. Read only."""
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent

    def saved(name):
        out = folder / f"result of {name}.gpkg"
        with out.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not out.exists():
                words = ["run", str(EXAMPLES / f"{name}.toml"), f"--out={out}"]
                outcome = CliRunner().invoke(commands, words)
                assert outcome.exit_code == 0, (outcome.output, outcome.exception)
        return out

    return saved
