"""A load is entirely in or out when it is killed, runs out of disk, or meets another. Each runs in a child process."""

import os
import signal
import subprocess
import sys

import numpy as np
import polars as pl
import pytest

from support import rows, stamps, write_csv
from windetl.resources import PACKAGE

ROWS = 20_000
# Ends the process at once, as a kill does, in the thread that stores the files: the first is in, the second is next.
KILL_AT_SECOND_FILE = """
import os
from windetl.loading import load

def store(session, load_id, job, *rest, store=load._store):
    if job.own[0].path.stem == "T2":
        assert session.value("select count(*) from loads where site = 'new'") == 1
        os._exit(9)
    return store(session, load_id, job, *rest)

load._store = store
"""
HELD = "select l.site, count(r.ts) from loads as l left join readings as r using (load_id) group by 1 order by 1"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, random = tmp_path_factory.mktemp("fleet"), np.random.default_rng(1)
    for name in ("T1", "T2"):
        speeds = random.uniform(3, 12, ROWS)
        pl.DataFrame({"time": stamps(ROWS), "ws": speeds, "power": speeds**3}).write_csv(folder / f"{name}.csv")
    return sorted(folder.iterdir())


@pytest.fixture
def used(warehouse, tmp_path):
    warehouse.load("scada", write_csv(tmp_path / "old.csv", time=stamps(5), ws=range(5), power=90), site="old")
    return warehouse


def start(warehouse, site, files, prelude="", **options):
    script = f"{prelude}\nimport sys\nfrom windetl.cli.main import main\nmain(sys.argv[1:])"
    command = [sys.executable, "-B", "-c", script, "--db", warehouse.path, "load", "scada", *files, "--site", site]
    environment = os.environ | {"PYTHONPATH": str(PACKAGE.parent)}
    return subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True, **options)


def assert_holds(warehouse, expected):
    assert rows(warehouse, HELD) == expected
    assert rows(warehouse, "select site from sites order by 1") == [(site,) for site, _ in expected]
    assert rows(warehouse, "from readings anti join stored_series using (series_id)") == []
    assert rows(warehouse, "from readings anti join loads using (load_id) where load_id is not null") == []


def test_killed_between_two_files(used, files):
    load = start(used, "new", files, KILL_AT_SECOND_FILE)
    load.communicate()
    assert load.returncode == 9
    assert_holds(used, [("old", 5)])
    used.load("scada", files[0], site="new")
    assert_holds(used, [("new", ROWS), ("old", 5)])


def test_killed_while_committing(used, files):
    """Writing past a file-size limit raises SIGXFSZ, which here kills the child in the middle of that write."""
    resource = pytest.importorskip("resource", reason="needs POSIX's limit on the size of files")

    def limit():
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    prelude = "import signal\nsignal.signal(signal.SIGXFSZ, signal.SIG_DFL)"
    load = start(used, "new", files[:1], prelude, preexec_fn=limit)
    load.communicate()
    assert load.returncode == -signal.SIGXFSZ
    assert_holds(used, [("old", 5)])


def test_a_full_disk(used, files):
    resource = pytest.importorskip("resource", reason="needs POSIX's limit on the size of files")
    size = 200_000
    load = start(used, "new", files, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
    said = load.communicate()[1]
    assert load.returncode == 1, said
    assert "Traceback" not in said
    assert str(used.path) in said
    assert_holds(used, [("old", 5)])


def test_two_loads_at_once(used, files):
    loads = [start(used, site, [file]) for site, file in zip("ab", files, strict=True)]
    said = [load.communicate()[1] for load in loads]
    assert [load.returncode for load in loads] == [0, 0], said
    assert_holds(used, [("a", ROWS), ("b", ROWS), ("old", 5)])
