"""Every real file, loaded with no options, against counts and means computed with pandas, xarray and ecCodes."""

import csv
import itertools
import shutil

import pytest

from support import Cli, row, value
from windetl.api import Warehouse


@pytest.mark.parametrize(("folder", "n_cases"), [("grid", 21), ("point", 3), ("scada", 6), ("mast", 7)])
def test_the_expected_table(shared_data, empty_warehouse, tmp_path, capsys, folder, n_cases):
    with (shared_data / "expected.csv").open() as file:
        cases = [case for case in csv.DictReader(file) if case["files"].startswith(f"{folder}/")]
    assert len(cases) == n_cases
    found, expected = {}, {}
    for (kind, files), group in itertools.groupby(cases, lambda case: (case["load"], case["files"])):
        warehouse = Warehouse(shutil.copy(empty_warehouse, tmp_path / "w.duckdb"))
        paths = [shared_data / name for name in files.split()]
        Cli(warehouse.path, capsys).ok("load", kind, *paths, "--dataset" if kind == "reanalysis" else "--site", "x")
        assert value(warehouse, "select count(*) from rejected_rows") == 0
        for case in group:
            where = case["series_where"]
            query = f"select count(speed_ms), avg(speed_ms) from records join series using (series) where {where}"
            found[files, where] = row(warehouse, query)
            expected[files, where] = int(case["count_speed"]), pytest.approx(float(case["mean_speed_ms"]), abs=6e-5)
    assert found == expected
