"""Meter files in the layouts that owners hold. Every one spells the same energies."""

from datetime import date, datetime, timedelta
from itertools import accumulate

import polars as pl
import pytest
import xlsxwriter

from support import value
from windetl.errors import WindetlError
from windetl.readers.meters import is_meter, read_meter
from windetl.readers.model import ReadOptions

MWH = [1510, 1320, 990, 720, 860, 610, 540, 655, 905, 1010, 1405, 1720]
MWH += [1610, 1220, 1190, 820, 760, 510, 640, 555, 805, 1110, 1305, 1520]
FIRSTS = [date(2019 + i // 12, i % 12 + 1, 1) for i in range(25)]
MONTHS = FIRSTS[:24]
LASTS = [first - timedelta(1) for first in FIRSTS[1:]]
NAMES = [f"{month:%b}" for month in MONTHS[:12]]


def lines(*rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def long(header, stamps, values=MWH, **options):
    return lines(header, *zip(stamps, values, strict=True), **options)


def read(tmp_path, text, name="meter.csv", **options):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return pl.DataFrame(read_meter(tmp_path / name, ReadOptions(**options)).table)


def assert_the_months(frame):
    farm = frame.group_by("start_ts", "stop_ts").agg(pl.col("energy_kwh").sum()).sort("start_ts")
    assert farm["start_ts"].dt.date().to_list() == MONTHS
    assert farm["stop_ts"].dt.date().to_list() == FIRSTS[1:]
    assert farm["energy_kwh"].to_list() == pytest.approx([1000 * value for value in MWH])


def spelled(form):
    return [f"{month:{form}}" for month in MONTHS]


HOURS = [(last.day * 24) for last in LASTS]
ISO = spelled("%Y-%m")
LAYOUTS = {
    **{
        form: (long(["Month", "Energy (MWh)"], spelled(form)), {})
        for form in ("%Y-%m", "%b-%y", "%B %Y", "%m/%Y", "%Y%m", "%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%Y-%m-15")
    },
    "last days": (long(["Date", "Net production MWh"], LASTS), {}),
    "end stamps": (long(["Date", "MWh"], FIRSTS[1:]), {"stamp": "end"}),
    "newest first": (long(["Month", "GWh"], ISO[::-1], [v / 1000 for v in MWH[::-1]]), {}),
    "german": (
        long(
            ["Monat", "Einspeisung [kWh]"],
            spelled("%m.%Y"),
            [f"{v * 1000:,}".replace(",", ".") + ",00" for v in MWH],
            separator=";",
        ),
        {},
    ),
    "thousands": (long(["Month", "Export kWh"], ISO, [f'"{v * 1000:,}"' for v in MWH]), {}),
    "some thousands": (long(["Month", "MWh"], ISO, [f'"{v:,}"' for v in MWH]), {}),
    "points for thousands": (long(["Monat", "MWh"], ISO, [f"{v:,}".replace(",", ".") for v in MWH], separator=";"), {}),
    "unit by rating": (long(["month", "production"], ISO), {"rated_kw": 5000}),
    "spaced unit": (long(["Month", "Export M Wh"], ISO), {}),
    "unit above": ("Monthly production in MWh\n\n" + long(["month", "production"], ISO), {}),
    "mean power": (long(["month", "Power (MW)"], ISO, [v / h for v, h in zip(MWH, HOURS, strict=True)]), {}),
    "negative export": (long(["month", "Meter MWh"], ISO, [-v for v in MWH]), {}),
    "mapped": (long(["Periode", "Z1"], ISO), {"map": ("energy=Z1",), "power_unit": "MWh"}),
    "year and number": (
        lines(["Year", "Month", "MWh"], *[(m.year, m.month, v) for m, v in zip(MONTHS, MWH, strict=True)]),
        {},
    ),
    "year once, and name": (
        lines(
            ["Year", "Month", "MWh"],
            *[(m.year if m.month == 1 else "", f"{m:%B}", v) for m, v in zip(MONTHS, MWH, strict=True)],
        ),
        {},
    ),
    "totals": (
        lines(
            ["Month", "MWh"],
            *zip(ISO[:12], MWH, strict=False),
            ["Total 2019", sum(MWH[:12])],
            *zip(ISO[12:], MWH[12:], strict=True),
            [2020, sum(MWH[12:])],
            ["", sum(MWH)],
        ),
        {},
    ),
    "decoys": (
        lines(
            ["Month", "Budget MWh", "Gross MWh", "Net MWh", "Import MWh", "Revenue EUR", "YTD MWh", "Wind m/s"],
            *[(m, 999, v + 30, v, 2, 50 * v, t, 6.5) for m, v, t in zip(ISO, MWH, accumulate(MWH), strict=True)],
        ),
        {},
    ),
    "from and to": (
        lines(["From", "To", "kWh"], *[(a, b, 1000 * v) for a, b, v in zip(MONTHS, LASTS, MWH, strict=True)]),
        {},
    ),
    "start and end": (lines(["Period start", "Period end", "MWh"], *zip(MONTHS, FIRSTS[1:], MWH, strict=True)), {}),
    "counter on firsts": (long(["Date", "Energy MWh"], FIRSTS, list(accumulate([70_000, *MWH]))), {}),
    "counter on lasts": (
        long(["Date", "Reading MWh"], [date(2018, 12, 31), *LASTS], list(accumulate([70_000, *MWH]))),
        {},
    ),
    "year to date": (long(["Month", "Cumulative MWh"], ISO, [*accumulate(MWH[:12]), *accumulate(MWH[12:])]), {}),
    "turbines": (
        lines(
            ["Turbine", "Month", "MWh"],
            *[
                (t, m, s * v)
                for t, s in (("A", 0.3), ("B", 0.3), ("C", 0.4), ("Park", 1))
                for m, v in zip(ISO, MWH, strict=True)
            ],
        ),
        {},
    ),
    "plants": (
        lines(
            ["Plant", "Month", "MWh"],
            *[(t, m, s * v) for t, s in (("Hill", 1), ("Dale", 3)) for m, v in zip(ISO, MWH, strict=True)],
        ),
        {"turbine": "Hill"},
    ),
    "turbines and total as columns": (
        lines(
            ["Month", "T1 MWh", "T2 MWh", "Total MWh"],
            *[(m, v / 4, 3 * v / 4, v) for m, v in zip(ISO, MWH, strict=True)],
        ),
        {},
    ),
    "two columns": (
        lines(["Month", "North MWh", "South MWh"], *[(m, v / 4, 3 * v / 4) for m, v in zip(ISO, MWH, strict=True)]),
        {"map": ("energy=North MWh", "energy=South MWh")},
    ),
    "years as rows": (
        lines(
            ["Year", *NAMES, "Total"],
            [2019, *MWH[:12], sum(MWH[:12])],
            [2020, *MWH[12:], sum(MWH[12:])],
            ["Average", *MWH[:12], 1],
        ),
        {"power_unit": "MWh"},
    ),
    "years as columns": (lines(["MWh", 2019, 2020], *zip(NAMES, MWH, MWH[12:], strict=False), ["Total", 1, 2]), {}),
    "one row": (lines(["Farm (MWh)", *ISO, "Total"], ["Hill", *MWH, sum(MWH)]), {}),
    "dates as columns": (
        lines(
            ["Turbine", *MONTHS],
            ["T1", *[v * 250 for v in MWH]],
            ["T2", *[v * 750 for v in MWH]],
            ["Sum", *[v * 1000 for v in MWH]],
        ),
        {"power_unit": "kWh"},
    ),
    "amounts as rows": (
        lines(
            ["Item", *spelled("%b %Y")],
            ["Budget (MWh)", *[999] * 24],
            ["Net energy (MWh)", *MWH],
            ["Availability (%)", *[97.5] * 24],
        ),
        {},
    ),
    "eia": (
        lines(
            [
                "Plant Id",
                "Plant Name",
                "Reported Fuel Type Code",
                *[f"Netgen {m:%B}" for m in MONTHS[:12]],
                "Net Generation (Megawatthours)",
                "YEAR",
            ],
            *[
                [7, "Hill", fuel, *[v * share for v in MWH[i : i + 12]], 1, 2019 + i // 12]
                for i in (0, 12)
                for fuel, share in (("WND", 0.75), ("WND", 0.25), ("SUN", 2))
            ],
            [8, "Dale", "WND", *["."] * 6, *MWH[:6], 1, 2019],
        ),
        {"turbine": "Hill"},
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_months(tmp_path, layout):
    text, options = LAYOUTS[layout]
    assert_the_months(read(tmp_path, text, **options))


def test_a_workbook_with_a_sheet_a_year(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        book.add_worksheet("Notes").write_row(0, 0, ["Prepared by", "the operator"])
        for year in (0, 1):
            sheet, style = book.add_worksheet(str(2019 + year)), book.add_format({"num_format": "mmm-yy"})
            sheet.write(0, 0, "Production (MWh)")
            sheet.write(2, 0, "Turbine")
            sheet.write_row(2, 1, MONTHS[12 * year :][:12], style)
            for row in (3, 4):
                sheet.write_row(row, 0, [f"T{row}", *[v / 2 for v in MWH[12 * year :][:12]]])
    assert_the_months(pl.DataFrame(read_meter(tmp_path / "book.xlsx", ReadOptions()).table))
    assert is_meter(tmp_path / "book.xlsx")


def test_months_are_local_where_a_zone_is_given(tmp_path):
    frame = read(tmp_path, LAYOUTS["%Y-%m"][0], tz="Europe/Paris")
    assert frame.row(2)[1:3] == (datetime(2019, 2, 28, 23), datetime(2019, 3, 31, 22))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        (["Availability loss (MWh)", "Curtailment (kWh)"], lambda v: (v / 18, 1000 * v / 18)),
        (["Availability (%)", "Curtailment (%)"], lambda v: (95, 5)),
        (["availability_pct", "curtailment_pct"], lambda v: (0.05, 0.05)),
        (["Availability", "Curtailment"], lambda v: ("95%", "5%")),
        (["Availability", "Curtailed share"], lambda v: (0.95, 0.05)),
    ],
)
def test_losses_are_shares_of_the_gross_energy(tmp_path, header, cells):
    frame = read(
        tmp_path,
        lines(["year_month", "net_energy_mwh", *header], *[(m, v, *cells(v)) for m, v in zip(ISO, MWH, strict=True)]),
    )
    assert_the_months(frame)
    # 5% of the gross energy is 5/90 of the net.
    for column in ("availability_loss_kwh", "curtailment_loss_kwh"):
        assert frame[column].to_list() == pytest.approx([1000 * v / 18 for v in MWH])


def test_local_quarter_hours_across_the_change_of_the_clock(tmp_path):
    utc = pl.datetime_range(datetime(2020, 10, 24), datetime(2020, 10, 26), "15m", eager=True, closed="left")
    ends = (
        utc.dt.offset_by("15m")
        .dt.replace_time_zone("UTC")
        .dt.convert_time_zone("Europe/Berlin")
        .dt.strftime("%d.%m.%Y %H:%M")
    )
    values = [100 + 37 * i % 50 for i in range(len(utc))]
    text = long(["Zeit", "Wirkleistung kW"], ends, values, separator=";")
    with pytest.raises(WindetlError, match="Give --tz"):
        read(tmp_path, text)
    frame = read(tmp_path, text, tz="Europe/Berlin", stamp="end")
    assert frame["start_ts"].to_list() == utc.to_list()
    assert frame["energy_kwh"].to_list() == [value / 4 for value in values]


def test_a_counter_that_sticks_resets_and_drops_out_keeps_its_energy(tmp_path):
    daily = [1000 + 700 * (i % 5) for i in range(60)]
    totals = list(accumulate([5_000_000, *daily]))
    totals[10:20] = [totals[9]] * 10
    totals[30] = 0
    totals[45:] = [total - totals[45] + 5 for total in totals[45:]]
    frame = read(tmp_path, long(["Date", "Counter kWh"], [date(2020, 1, 1) + timedelta(i) for i in range(61)], totals))
    assert frame["energy_kwh"].sum() == sum(daily) - daily[44]
    assert (frame["stop_ts"] - frame["start_ts"]).sum() == timedelta(59)
    assert frame["energy_kwh"].min() > 0


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (LAYOUTS["unit by rating"][0], {}, "Give --power-unit kWh, MWh or GWh, or the farm's --rated-kw"),
        (LAYOUTS["%Y-%m"][0], {"rated_kw": 500}, "times the rated power"),
        (LAYOUTS["%Y-%m"][0], {"power_as": "counter"}, "is no counter"),
        (LAYOUTS["plants"][0], {}, "Choose those of this farm with --turbine"),
        (LAYOUTS["plants"][0], {"turbine": "Moor"}, "has no Plant Moor"),
        (LAYOUTS["two columns"][0], {}, "2 columns that may be the energy"),
        (LAYOUTS["mapped"][0], {}, "Name it with --map energy=COLUMN"),
        (LAYOUTS["mapped"][0], {"map": ("energy=Z2",)}, "has no column 'Z2'"),
        (long(["Month", "MWh"], ISO[:8], sorted(MWH[:8])), {}, "may be a running total"),
        (long(["Month", "MWh"], ISO[:12] * 2), {}, "another row gives this period a different value"),
        (lines(["MWh", *NAMES], ["Hill", *MWH[:12]]), {}, "months with no year"),
        (
            long(["Date", "MWh"], [*MONTHS[:4], *[MONTHS[4] + timedelta(i) for i in range(20)]]),
            {},
            "a file for each step",
        ),
    ],
)
def test_what_cannot_be_known_is_refused_with_its_remedy(tmp_path, text, options, message):
    with pytest.raises(WindetlError, match=message):
        read(tmp_path, text, **options)


def test_months_that_are_not_over_are_no_data(tmp_path):
    year = date.today().year + 1
    frame = read(tmp_path, LAYOUTS["%Y-%m"][0] + lines([f"{year}-02", 0], [f"{year}-03", 0], [f"{year}-04", 0]))
    assert_the_months(frame)


def test_the_danish_register_gives_horns_rev(shared_data):
    path = shared_data / "logs" / "Denmark_2016.xlsx"
    with pytest.raises(WindetlError, match=r"values of Møllenummer .* --turbine FIRST\.\.LAST"):
        read_meter(path, ReadOptions())
    frame = pl.DataFrame(read_meter(path, ReadOptions(turbine="570715000000061769..570715000000062551")).table)
    expected = pl.read_csv(shared_data / "reference" / "horns_rev_1_monthly_kwh.csv").filter(
        pl.col("month").str.starts_with("2016")
    )
    assert frame["asset"].n_unique() == 80
    assert (
        frame.group_by("start_ts").agg(pl.col("energy_kwh").sum()).sort("start_ts")["energy_kwh"].to_list()
        == expected["energy_kwh"].to_list()
    )
    # The file's own column of totals adds up the months before they are rounded to whole kWh.
    two = pl.DataFrame(read_meter(path, ReadOptions(turbine="570714700000000027,571313179100118352")).table)
    assert dict(two.group_by("asset").agg(pl.col("energy_kwh").sum()).iter_rows()) == {
        "570714700000000027": pytest.approx(263547, abs=6),
        "571313179100118352": 1835,
    }


def test_la_haute_bornes_meter(lhb_files):
    path = lhb_files / "plant_data.csv"
    frame, raw = pl.DataFrame(read_meter(path, ReadOptions()).table), pl.read_csv(path, infer_schema_length=None)
    assert len(frame) == len(raw)
    for stored, column in (
        ("energy", "net_energy"),
        ("availability_loss", "availability"),
        ("curtailment_loss", "curtailment"),
    ):
        assert frame[f"{stored}_kwh"].sum() == pytest.approx(
            raw[f"{column}_kwh"].abs().sum() if "loss" in stored else raw[f"{column}_kwh"].sum()
        )
    assert [file.name for file in sorted(lhb_files.glob("*.csv")) if is_meter(file)] == ["plant_data.csv"]


def test_the_turbine_option_may_be_repeated(tmp_path, cli, warehouse):
    (tmp_path / "plants.csv").write_text(LAYOUTS["plants"][0])
    cli.ok("load", "meter", tmp_path / "plants.csv", "--site", "s", "--turbine", "Hill", "--turbine", "Dale")
    december = "select energy_kwh from meter_periods where start_ts = '2019-12-01'"
    assert value(warehouse, december) == 1000 * (1 + 3) * MWH[11]
