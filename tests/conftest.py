"""Fixtures for all tests. Builders of small files are in `helpers/`."""

import gc
import os
import shutil
import zipfile
from pathlib import Path

import pytest
from hypothesis import settings

from inbox import Inbox
from stand_ins import ADDRESSES, KEY, Clock, Services, closed_address
from support import Cli, built_once
from windetl.api import Warehouse
from windetl.database import connect
from windetl.database.session import Session
from windetl.rendering.charts import second_core

settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("seeded")

# Most of the time goes to planning small queries, which more threads only slow down where every core has a worker.
# Commands that run in a child process, the demo among them, use every core as they do for a user.
if "PYTEST_XDIST_WORKER" in os.environ:
    connect._CONFIG["threads"] = 1
    second_core.cores = lambda at_most: 1


def pytest_collection_finish():
    """Collects garbage as seldom as the command line does."""
    gc.freeze()
    gc.set_threshold(200_000)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A skip fails under CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session", autouse=True)
def no_real_service(tmp_path_factory):
    """Points every download at a closed port of loopback, and hides the user's own key. Child processes inherit it."""
    import httpx

    def only_loopback(transport, request, really=httpx.HTTPTransport.handle_request):
        if request.url.host != "127.0.0.1":
            pytest.fail(f"A test asked for {request.url.host}.")
        return really(transport, request)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(httpx.HTTPTransport, "handle_request", only_loopback)
        for name in (*ADDRESSES, "ECMWF_DATASTORES_URL"):
            patch.setenv(name, closed_address())
        for name in ("CDSAPI_RC", "ECMWF_DATASTORES_RC_FILE"):
            patch.setenv(name, str(tmp_path_factory.getbasetemp() / "no-such-file"))
        for name in ("CDSAPI_KEY", "ECMWF_DATASTORES_KEY"):
            patch.delenv(name, raising=False)
        for name in ("NO_PROXY", "no_proxy"):
            patch.setenv(name, ",".join(filter(None, [os.environ.get(name), "127.0.0.1"])))
        yield


@pytest.fixture
def services(monkeypatch):
    """Stand-ins for the three services, with a key for the Store. Their `clock` is that of downloads."""
    stand_ins = Services(Clock())
    for name in ("today", "seconds", "sleep"):
        monkeypatch.setattr(f"windetl.fetching.clock.{name}", getattr(stand_ins.clock, name))
    for name in ADDRESSES:
        monkeypatch.setenv(name, stand_ins.url + "/api" * (name == "CDSAPI_URL"))
    monkeypatch.setenv("CDSAPI_KEY", KEY)
    yield stand_ins
    stand_ins.close()


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(os.environ.get("WINDETL_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("needs the real files of ../shared/data (or WINDETL_TEST_DATA)")
    return folder


@pytest.fixture(scope="session")
def chromium():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if path is None:
        pytest.skip("needs Chromium on PATH")
    return path


@pytest.fixture
def warehouse(tmp_path, empty_warehouse):
    """An empty warehouse of the test's own."""
    return Warehouse(shutil.copy(empty_warehouse, tmp_path / "test.duckdb"))


@pytest.fixture
def quick(monkeypatch):
    """Makes a pass several times as fast, for tests of which readings are where.

    Warehouses stay open between commands, and there are no flags, derived series, stored views or findings.
    """
    opened = {}

    def open_once(path, *, write, really=connect._open):
        if path.resolve() not in opened:
            opened[path.resolve()] = really(path, write=True)
        return opened[path.resolve()].cursor()

    monkeypatch.setattr(connect, "_open", open_once)
    monkeypatch.setattr(Session, "renew_copies", lambda *arguments: None)
    monkeypatch.setattr(Session, "recompute", lambda *arguments: None)
    monkeypatch.setattr("windetl.operation.index._judge", lambda *arguments: {"months": [], "findings": []})
    yield
    for connection in opened.values():
        connection.close()


@pytest.fixture
def inbox(warehouse, quick):
    """A project with one `[[load]]` of the folder in/, beside `warehouse`."""
    return Inbox(warehouse)


@pytest.fixture
def cli(warehouse, capsys):
    """Runs commands against `warehouse`."""
    return Cli(warehouse.path, capsys)


@pytest.fixture(scope="session")
def empty_warehouse(tmp_path_factory):
    def build(folder):
        with Warehouse(folder / "empty.duckdb").query("select 1", write=True):
            pass

    return built_once(tmp_path_factory, "empty", build) / "empty.duckdb"


@pytest.fixture(scope="session")
def lhb_files(shared_data, tmp_path_factory):
    """The La Haute Borne files, unedited."""

    def build(folder):
        with zipfile.ZipFile(shared_data / "la_haute_borne.zip") as archive:
            archive.extractall(folder)

    return built_once(tmp_path_factory, "lhb-files", build)


def _lhb_warehouse(tmp_path_factory, files, name, **scada_options):
    def build(folder):
        warehouse = Warehouse(folder / "lhb.duckdb")
        warehouse.load("assets", files / "la-haute-borne_asset_table.csv", site="lhb")
        warehouse.load("scada", files / "la-haute-borne-data-2014-2015.csv", site="lhb", **scada_options)
        warehouse.load("reanalysis", files / "era5_wind_la_haute_borne.csv", site="lhb", dataset="era5")
        warehouse.load("reanalysis", files / "merra2_la_haute_borne.csv", site="lhb", dataset="merra2")

    return Warehouse(built_once(tmp_path_factory, name, build) / "lhb.duckdb")


@pytest.fixture(scope="session")
def lhb(lhb_files, tmp_path_factory):
    """La Haute Borne as site `lhb`, loaded with no options. Shared between tests: read it, or copy it."""
    return _lhb_warehouse(tmp_path_factory, lhb_files, "lhb")


@pytest.fixture(scope="session")
def lhb_utc(lhb_files, tmp_path_factory):
    """The same with the stamps' offsets ignored, which is the right clock."""
    return _lhb_warehouse(tmp_path_factory, lhb_files, "lhb-utc", ignore_offsets=True)
