import gc
import sys
from contextlib import ExitStack

import pytest

from tests.bench import PART, RIG, TYPED_BENCH, Bench
from tests.drivers.plugin import install_package


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="Run only the long tests.")
    parser.addoption("--full", action="store_true", help="Run only the long tests, at full size.")
    parser.addoption("--gauge", metavar="DRIVER@PORT", help="A real gauge to test and record.")
    parser.addoption("--shows", help="What that gauge's display shows, with its unit.")
    parser.addoption("--set", action="append", default=[], help="A setting of it, as KEY=VALUE.")


def pytest_collection_modifyitems(config, items):
    """Choose the quick tests or the long ones. A test that asks for `effort` is among both."""
    full = config.getoption("--full")
    long = full or config.getoption("--long")

    def belongs(item):
        if item.get_closest_marker("full"):
            return full
        if item.get_closest_marker("long"):
            return long
        return not long or "effort" in item.fixturenames

    config.hook.pytest_deselected(items=[item for item in items if not belongs(item)])
    items[:] = filter(belongs, items)
    gc.freeze()  # else every full collection walks all that the tests have imported


@pytest.fixture
def effort(request):
    """Give a function that picks the figure for this run. A long test needs none for `quick`."""

    def pick(*, quick=None, long, full):
        if request.config.getoption("--full"):
            return full
        return long if request.config.getoption("--long") else quick

    return pick


@pytest.fixture(autouse=True)
def _no_real_log(tmp_path, monkeypatch):
    monkeypatch.delenv("RIG_LOG", raising=False)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    for name in ("XDG_DATA_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "data"))


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log.db"


@pytest.fixture
def open_bench(log):
    """Starts the program anew on the test's log."""
    with ExitStack() as stack:

        def start(part=PART, bench=TYPED_BENCH, **options):
            return stack.enter_context(Bench(log, part, bench, **options))

        yield start


@pytest.fixture
def run_command(tmp_path, log):
    def command(*more, bench=TYPED_BENCH, log=log):
        (tmp_path / "part.toml").write_text(PART)
        (tmp_path / "bench.toml").write_text(bench)
        files = ("--bench", tmp_path / "bench.toml", "--part", tmp_path / "part.toml")
        return [*RIG, "run", *map(str, (*files, "--log", log)), "--operator", "Operator 7", *more]

    return command


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Give a function that installs a driver's source as a package, for this test only."""

    def install_source(source, name="acme"):
        install_package(tmp_path, source, name)
        monkeypatch.syspath_prepend(tmp_path)

    yield install_source
    sys.modules.pop("acme_gauge", None)


@pytest.fixture(scope="session")
def server():
    """Tests that use it are in the group "postgres", so that only one worker starts a server."""
    from tests import postgres

    if not postgres.programs():
        pytest.skip(postgres.MISSING)
    with postgres.Postgres() as running:
        yield running


@pytest.fixture
def url(server):
    return server.new_database()
