"""`report atlas --files`: its figures equal those of loaded readings, on one machine and on a real Dask cluster."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import distributed
import numpy as np
import pytest

from atlas_support import by_key, write_wind
from support import rows, value
from windetl.api import Warehouse
from windetl.cluster import shares, workers
from windetl.cluster.summarise import summarise_files
from windetl.database import wind_scan
from windetl.errors import WindetlError
from windetl.resources import PACKAGE

LATS, LONS = [50.0, 51.0, 52.0], [3.0, 4.0]
FROM_K = ("beta", "q", "k", "mode_ms", "gengamma")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def write_period(path, start, stop, seed, step_h=6):
    times = np.arange(start, stop, step_h, dtype="datetime64[h]")
    u, v = np.random.default_rng(seed).normal(2, 5, (2, len(times), 3, 2))
    u[:50, 0, 0] = np.nan
    write_wind(path, times, LATS, LONS, u, v, land=[[0, 0], [0, 1], [1, 1]])
    os.utime(path, (1e9 + seed, 1e9 + seed))
    return path


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Three years, and a newer file that corrects 40 days across the turn of one."""
    folder = tmp_path_factory.mktemp("grids")
    years = [write_period(folder / f"{y}.nc", str(y), str(y + 1), y) for y in (2001, 2002, 2003)]
    return [*years, write_period(folder / "late.nc", "2001-12-12", "2002-01-21", 3000)]


def figures(warehouse):
    points = by_key(warehouse.compute("atlas", dataset="grid").tables["points"], "series", "basis")
    return {(*key, column): figure for key, point in points.items() for column, figure in point.items()}


@pytest.fixture(scope="module")
def expected(files, tmp_path_factory, empty_warehouse):
    loaded = Warehouse(shutil.copy(empty_warehouse, tmp_path_factory.mktemp("loaded") / "loaded.duckdb"))
    loaded.load("reanalysis", files, dataset="grid")
    found = figures(loaded)
    assert len({key[:2] for key in found}) == 12
    # The search for k stops within 1e-9, so sums that differ in their last digit can move the fit, and β most.
    return found | {
        key: pytest.approx(x, rel=1e-6 if key[2].startswith(FROM_K) else 1e-9)
        for key, x in found.items()
        if isinstance(x, float)
    }


def test_streaming_gives_the_figures_of_loading_and_stores_no_value(cli, warehouse, files, expected, tmp_path):
    command = ["report", "atlas", "--files", files[0].parent / "*.nc", "--dataset", "grid", "-o", tmp_path / "a.json"]
    message = cli.ok(*command).err
    assert "4 files: summarised as load 1" in message
    assert f"{160 * 6} readings come again in a newer file" in message
    assert figures(warehouse) == expected
    assert value(warehouse, "select count(*) from readings") == 0
    assert value(warehouse, "select count(shape) from weibull_fit") == 6
    assert "late.nc" in cli.ok("status").out

    assert "already summarised" in cli.ok(*command).err
    assert "holds summaries" in cli.refused("load", "reanalysis", files[0], "--dataset", "grid")
    warehouse.set_settings("inside", {"lat": 50.5, "lon": 3.5})
    assert rows(warehouse, "from site_nodes") == []
    cli.ok("unload", 1)
    for table in ("stored_atlas_sums", "stored_atlas_bins", "series", "loads"):
        assert rows(warehouse, f"from {table}") == []


def test_a_terminal_gets_one_progress_bar(files, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(wind_scan, "MIN_READINGS", 1)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    summarise_files(tmp_path / "own.duckdb", files, "grid", None)
    drawn = capsys.readouterr().err
    assert ("Share" in drawn, "Histograms" in drawn) == (True, False)


def test_shares_hold_each_value_once(files):
    parts = shares.split(shares.wind_units(files), "grid", 24)
    cells = [(m, lat) for part in parts for m in part.months for lat in LATS if part.south <= lat < part.north]
    assert (len(parts), sorted(cells)) == (24, [(month, lat) for month in range(1, 13) for lat in LATS])
    [december] = [part for part in parts if part.months == (12,) and part.south == 51]
    result = shares.work_out(december)
    counts = {(r["series"], r["basis"]): r["speed_sums"][0] for r in result.tables["sums"].to_pylist()}
    names = [f"grid/{lat}N {lon}E/100m" for lat in (51, 52) for lon in (3, 4)]
    assert counts == {(name, basis): 3 * 31 * 4 for name in names for basis in ("wind", "anomaly")}
    assert result.repeated == 20 * 4 * 4


def test_shares_are_as_few_as_their_longest_allows(files, monkeypatch):
    monkeypatch.setattr(shares, "SHARE_VALUES", (3 * 1460 + 160) * 6 / 4.5)
    units = shares.wind_units(files)
    assert [len(part.months) for part in shares.split(units, "grid")] == [3, 3, 3, 3]
    assert len(shares.split(units, "grid", 5)) == 5


def test_several_shares_at_once_give_the_same_figures(warehouse, files, expected, monkeypatch):
    monkeypatch.setattr(shares, "SHARE_VALUES", 10_000)
    assert warehouse.summarise(files, dataset="grid").repeated == 160 * 6
    assert figures(warehouse) == expected


def test_a_share_stores_only_the_values_that_need_a_load_s_rules(files, tmp_path, monkeypatch):
    def work_out(paths, month):
        [part] = [part for part in shares.split(shares.wind_units(paths), "grid", 12) if part.months == (month,)]
        sums = shares.work_out(part).tables["sums"].to_pylist()
        return sum(row["speed_sums"][0] for row in sums if row["basis"] == "wind")

    def count_stored(workspace, *arguments, **options):
        stored.extend(workspace.connection.sql("select count(*) from records").fetchall()[0])
        wind_scan.compute_in_batches(workspace, *arguments, **options)

    stored = []
    monkeypatch.setattr(shares, "compute_in_batches", count_stored)
    times = np.arange("2004-06", "2004-07", 6, dtype="datetime64[h]")
    u = np.full((120, 3, 2), 3.0)
    u[0, 0, 0] = 90
    gale = write_wind(tmp_path / "gale.nc", times, LATS, LONS, u, u)
    assert work_out(files, 6) == 3 * 120 * 6
    assert work_out([*files, gale], 6) == 4 * 120 * 6 - 1
    assert stored == [0, 120 * 6]


def test_runs_add_up_but_never_overlap(warehouse, files, expected, tmp_path):
    warehouse.summarise(files[:1], dataset="grid")
    assert warehouse.summarise(files[1:3], dataset="grid").other_loads == [1]
    assert rows(warehouse, "select n, reason from wind_moments where series = 'grid/52N 4E/100m' order by basis") == [
        (None, "its files were summarised in several runs: name them all in one --files"),
        (3 * 1460, None),
    ]
    with pytest.raises(WindetlError, match=r"late\.nc: the files overlap load 1 .* counted twice"):
        warehouse.summarise(files[3], dataset="grid")
    with pytest.raises(WindetlError, match="at another time step"):
        warehouse.summarise(write_period(tmp_path / "fine.nc", "2005-01", "2005-02", 1, step_h=1), dataset="grid")
    assert warehouse.summarise(files, dataset="grid").replaced == [1, 2]
    assert figures(warehouse) == expected


def test_mistakes_are_refused_before_the_work(cli, warehouse, files, tmp_path, monkeypatch):
    def refused(*options, kind="atlas", output="a.html"):
        return cli.refused("report", kind, "--dataset", "grid", *options, "-o", tmp_path / output)

    times = np.arange("2001-01-01", "2001-01-03", dtype="datetime64[h]")
    lone = write_wind(tmp_path / "u.nc", times, LATS, LONS, np.ones((48, 3, 2)), None)
    assert "lacks the v component" in refused("--files", lone)
    assert "no such file" in refused("--files", tmp_path / "*.grib")
    assert "suffix" in refused("--files", files[0], output="a.txt")
    assert "no site 'nowhere'" in refused("--files", files[0], "--site", "nowhere")
    assert "--files goes with" in refused("--files", files[0], kind="validation")
    assert "--scheduler needs --files" in refused("--scheduler", "tcp://127.0.0.1:1")
    assert "needs an address" in refused("--files", files[0], "--scheduler", "")
    monkeypatch.setattr(workers, "CONNECT_S", 0.3)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        assert "no Dask scheduler answers" in refused("--files", files[0], "--scheduler", address)
    assert rows(warehouse, "from loads") == []
    warehouse.load("reanalysis", files[3], dataset="grid")
    assert "holds loaded readings" in refused("--files", files[0])


def wait_for(condition):
    deadline = time.monotonic() + 180
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers, each a process on loopback. Yields the address, the workers and a client."""
    environment = os.environ | {"PYTHONPATH": str(PACKAGE.parent), "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
    processes = []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        processes.append(subprocess.Popen(command, env=environment, cwd=tmp_path))
        return processes[-1]

    def address_written():
        text = card.read_text() if card.exists() else ""
        return text.rstrip().endswith("}") and json.loads(text)["address"]

    try:
        card = tmp_path / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", card)
        address = wait_for(address_written)
        named = {name: start("worker", address, "--name", name, "--nthreads", "1", "--no-nanny") for name in "ab"}
        with distributed.Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=180)
            yield address, named, client
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_same_figures_also_when_a_worker_dies(cluster, warehouse, files, expected, tmp_path):
    address, named, client = cluster
    assert all(worker.startswith("tcp://127.0.0.1:") for worker in client.nthreads())
    done = warehouse.summarise(files, dataset="grid", scheduler=address)
    assert (done.repeated, figures(warehouse)) == (160 * 6, expected)
    warehouse.unload(done.load_id)

    def busy():
        """Both workers have a share's scratch warehouse open."""
        return (
            len({path.parents[1] for path in tmp_path.glob("dask-scratch-space*/worker-*/windetl-*/share.duckdb")}) == 2
        )

    with ThreadPoolExecutor() as background:
        running = background.submit(warehouse.summarise, files, dataset="grid", scheduler=address)
        wait_for(lambda: running.done() or busy())
        assert not running.done()
        named["a"].kill()
        assert running.result(timeout=300).readings == done.readings
    assert len(client.nthreads()) == 1
    assert figures(warehouse) == expected
