"""The promises to users: names keep working, old warehouses open whole, and an installed package runs."""

import lzma
from pathlib import Path

import duckdb
import pytest

import generate_docs
from installed import demo_from_wheel
from record_release import RELEASED, public_names
from support import ROOT, row, rows, text_of, value
from windetl.api import Warehouse
from windetl.database.schema import format_version
from windetl.rendering.kinds import all_reports

COPIES = "select view_name from duckdb_views() where not internal"


def test_no_public_name_is_gone_or_unlisted(empty_warehouse):
    released = set((RELEASED / "interface.txt").read_text(encoding="utf-8").splitlines())
    current = public_names(empty_warehouse)
    assert released - current == set()
    assert current - released == set(), "run scripts/record_release.py"


@pytest.mark.parametrize("version", range(1, format_version() + 1))
def test_a_warehouse_of_each_format_opens_whole(version, tmp_path):
    path = tmp_path / "old.duckdb"
    path.write_bytes(lzma.decompress((RELEASED / f"format-{version}.duckdb.xz").read_bytes()))
    with duckdb.connect(path) as plain:
        assert plain.execute("select format_version from warehouse_format").fetchall() == [(version,)]
        loads = plain.execute("select load_id, file, sha256 from loads order by 1").fetchall()
        copies = plain.execute(COPIES).fetchall()
        # As after any change of release, so that the views and the derived series are made anew.
        plain.execute("update warehouse_format set fingerprint = ''")
        if version > 1:
            plain.execute("delete from windetl_store.rules")
    warehouse = Warehouse(path)

    assert rows(warehouse, "select load_id, file, sha256 from loads order by 1") == loads
    # Other DuckDB clients keep the public views that they had.
    public = (RELEASED / "interface.txt").read_text(encoding="utf-8")
    with duckdb.connect(path) as plain:
        lost = set(copies) - set(plain.execute(COPIES).fetchall())
    assert [name for (name,) in lost if f"column {name}." in public] == []
    assert rows(warehouse, "select series, count(*), sum(speed_ms) from records group by 1 order by 1") == [
        ("s/Spd40m", 48, 48 * 7.75),
        ("s/T1", 192, 192 * 7.75 - 2),
        ("s/m/node/100m", 48, 48 * 8.75),
    ]
    assert row(warehouse, "select rated_kw, height_m, min_coverage from series where kind = 'farm'") == (2000, 80, 0.9)
    assert value(warehouse, "select n from monthly where series = 's/Spd40m'") == 42
    counted = ("mine", "rejected_rows", "power_curves", "stored_terrain", "series where kind = 'standard'")
    counts = [value(warehouse, f"select count(*) from {relation}") for relation in counted]
    assert counts[:3] == [1, 1, 23]
    assert min(counts) > 0
    warehouse.unload(value(warehouse, "select load_id from loads where file = 'fix.csv'"))
    assert value(warehouse, "select sum(speed_ms) from records where series = 's/T1'") == 192 * 7.75


def test_the_reference_pages_are_current():
    stale = [name for name, text in generate_docs.pages().items() if (ROOT / "docs" / name).read_text("utf-8") != text]
    assert stale == [], "run make docs"


def test_the_demo_runs_from_a_wheel(tmp_path_factory):
    folder = demo_from_wheel(tmp_path_factory)
    assert sum(path.stat().st_size for path in (folder / "site" / "windetl" / "demo_data").iterdir()) <= 6_000_000
    assert Path((folder / "printed.txt").read_text(encoding="utf-8").splitlines()[0]).parts[-4] == "site"
    pages = {path.stem.removeprefix("lhb-"): text_of(path) for path in (folder / "windetl-demo").glob("lhb-*.html")}
    assert pages.keys() == {report.kind for report in all_reports() if report.scope == "site"}
    assert all("La Haute Borne" in text for text in pages.values())
