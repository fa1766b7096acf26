"""A small file for each kind of misreading, against the values that its maker gives."""

import csv
import itertools
import shutil
import tempfile

import pytest

from support import Cli, row, rows
from windetl.api import Warehouse

# What the refusal of each file that cannot be read must name.
CAUSES = {
    "cp_table.csv": "coefficients",
    "no_year.csv": "no year",
    "day_number.csv": "Day only counts days",
    "era5_spread.nc": "spread",
    "gefs_spread.grib2": "spread",
    "wind_probability.grib2": "probability",
}
# The last points of each curve, how many it has, and what the load must say.
CURVES = {
    "windfarmer.trbx": ([(24, 2000), (25, 2000)], 26, "up to 2,000 kW"),
    "curve_ends_at_rated.csv": ([(14, 2000), (25, 2000)], 13, "ends at full power at 14 m/s"),
    "cutout.wtg": ([(12, 2000), (20, 2000)], 4, "cut-out"),
}
# What the notes of the table say beyond a count and a mean: a query, and its value.
ALSO = {
    "logr.dat": ("select count(distinct series), min(direction_deg) > 100 from records", (2, True)),
    "ammonit_no_trailer.csv": ("select arg_min(temperature_c, ts) from records", (3.8,)),
    "units_above_names.csv": ("select height_m from series where kind = 'mast'", (10,)),
    "height_row.csv": ("select list(height_m order by height_m) from series where kind = 'model'", ([10, 80],)),
    "windcube_v1.sta": ("select min(direction_deg) > 100 from records", (True,)),
    "vestas_speeds_only.csv": (
        "select string_agg(asset order by asset) from series where kind = 'turbine'",
        ("WT01,WT02,WT03",),
    ),
    "nodes_side_by_side.txt": ("select count(*) from series", (3,)),
    "nrg_sdr_min.txt": ("select count(distinct series), min(ts)::text from records", (2, "2020-01-13 05:00:00")),
    "number_before_min.csv": ("select round(avg(direction_deg)) from records", (200,)),
    "toa5_wvc_array.dat": ("select round(avg(direction_deg)) from records", (200,)),
    "open_meteo_two.csv": ("select lat, lon from series where first_ts = '2020-01-01 05:00'", (40.7, -74)),
    "mean_speed_and_uv.nc": ("select round(avg(direction_deg), 2) from records", (216.87,)),
    "ncl_forecast_time.nc": ("select distinct height_m from series", (10,)),
}


def test_every_case(shared_data, empty_warehouse, tmp_path, capsys, subtests, quick):
    with (shared_data / "cases" / "expected.csv").open() as file:
        cases = list(csv.DictReader(file))
    assert len(cases) >= 67
    for (files, kind, options), group in itertools.groupby(cases, lambda c: (c["file"], c["load"], c["options"])):
        with subtests.test(files):
            warehouse = Warehouse(shutil.copy(empty_warehouse, tempfile.mkdtemp(dir=tmp_path)))
            paths = [shared_data / "cases" / name for name in files.split()]
            command = "load", kind, *paths, "--dataset" if kind == "reanalysis" else "--site", "x", *options.split()
            check(warehouse, Cli(warehouse.path, capsys), command, files, list(group))


def check(warehouse, cli, command, files, cases):
    if cases[0]["count_speed"] == "0":
        said = cli.refused(*command)
        assert CAUSES[files] in said.split(files, 1)[1]
        assert "--map" not in said
        return
    said = cli.ok(*command).err
    assert rows(warehouse, "from rejected_rows") == []
    if not cases[0]["count_speed"]:
        points = rows(warehouse, "select speed_ms, power_kw from power_curves order by 1")
        last, count, words = CURVES[files]
        assert (points[-2:], len(points)) == (last, count)
        assert words in said
        return
    for case in cases:
        where = case["series_where"]
        query = f"select count(speed_ms), avg(speed_ms) from records join series using (series) where {where}"
        assert row(warehouse, query) == (
            int(case["count_speed"]),
            pytest.approx(float(case["mean_speed_ms"]), abs=6e-5),
        )
    if files in ALSO:
        assert row(warehouse, ALSO[files][0]) == ALSO[files][1]
