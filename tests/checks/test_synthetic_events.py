"""Seeded farms of other sizes, with no asset table: sound ones raise no alarm, and events do not pass in silence.

WINDETL_TEST_FARMS sets how many farms of each sort are tried.
"""

import os

import numpy as np
import polars as pl

from farm_events import ALARMS
from support import rows
from yield_synthetic import RATED_KW, make_site, red_noise, turbine_kw

N_FARMS = int(os.environ.get("WINDETL_TEST_FARMS", "20"))
TS, POWER, ONE = pl.col("time"), pl.col("power_kw"), pl.col("turbine") == "T0"


def make_farm(seed):
    """Return the records of one or two years, the reanalysis, and each turbine's mean energy of the next 20 years."""
    rng = np.random.default_rng(10_000 + seed)
    site = make_site(seed, 2012, 2039, step_h=1)
    recorded, ahead = site.between(f"{2019 - seed % 2}-01-01", "2020-01-01"), site.year >= 2020
    parts, truths = [], []
    for number in range(rng.integers(2, 7)):
        wake = 1 + 0.04 * np.cos(np.radians(site.direction_deg) + rng.uniform(0, 6))
        speed = np.abs(site.speed_ms * rng.uniform(0.96, 1.04) * wake + 0.3 * red_noise(rng, len(wake), 1, 2))
        power = turbine_kw(speed * rng.normal(1, 0.02, len(speed))) * (red_noise(rng, len(speed), 1, 12) < 2)
        truths.append(power[ahead].sum() / 20_000)
        columns = {"time": site.ts.astype("M8[ms]"), "wind_speed": speed.round(2), "power_kw": power.round(1)}
        parts.append(
            pl.DataFrame({k: v[recorded] for k, v in columns.items()}).with_columns(turbine=pl.lit(f"T{number}"))
        )
    past = site.year < 2020
    columns = {
        "time": site.ts.astype("M8[ms]"),
        "speed": site.reference_ms.round(2),
        "direction": site.direction_deg.round(),
    }
    return pl.concat(parts), pl.DataFrame({name: values[past] for name, values in columns.items()}), truths


def draw_event(number, scada, truths, rng):
    """Return the edited records, the truth afterwards, and the code that names the event."""
    first, span = scada["time"].min(), scada["time"].max() - scada["time"].min()
    late = first + span * rng.uniform(0.35, 0.65) <= TS
    spell = TS.is_between(start := first + span * rng.uniform(0.2, 0.5), start + span * rng.uniform(0.15, 0.3))
    whole, level = sum(truths), rng.uniform(0.7, 0.88)

    def power(where, value):
        return scada.with_columns(pl.when(where).then(value).otherwise(POWER).alias("power_kw"))

    def as_recorded(edited):
        return whole * edited["power_kw"].sum() / scada["power_kw"].sum()

    total = scada.group_by("time").agg(pl.col("wind_speed").mean(), POWER.sum()).with_columns(turbine=pl.lit("Z"))
    new_id = pl.when(ONE & late).then(pl.lit("N")).otherwise(pl.col("turbine"))
    limit = len(truths) * RATED_KW * rng.uniform(0.3, 0.6)
    capped = power(True, POWER.clip(None, RATED_KW * rng.uniform(0.35, 0.55)))
    return [
        (scada.with_columns(turbine=new_id), whole, "turbine_identity"),
        (pl.concat([scada, total]), whole, "turbine_identity"),
        (scada.filter(~(ONE & late)), whole - truths[0], "turbine_ended"),
        (power(ONE & ~late, 0), whole, "turbine_started"),
        (absent := scada.filter(~(ONE & spell)), as_recorded(absent), "missing_data"),
        (silent := scada.filter(~spell), as_recorded(silent), "missing_data"),
        (scada.filter(POWER > 0), whole, "missing_data"),
        (power(ONE & spell, RATED_KW * rng.uniform(0.2, 0.9)), as_recorded(absent), "frozen_power"),
        (power(late, level * POWER), level * whole, "performance_change"),
        (power(ONE & late, level * POWER), whole - (1 - level) * truths[0], "performance_change"),
        (power(~late, POWER * pl.min_horizontal(1, limit / POWER.sum().over("time").clip(1))), whole, "curtailment"),
        (capped, as_recorded(capped), "curtailment"),
        (power(late, POWER / 6), whole, "power_scale"),
    ][number % 13]


def assess(warehouse, tmp_path, site, scada, reanalysis):
    """Return the 20-year P90, if there is one, and the alarms."""
    scada.write_parquet(tmp_path / "scada.parquet")
    reanalysis.write_parquet(tmp_path / "era5.parquet")
    warehouse.load("scada", tmp_path / "scada.parquet", site=site)
    warehouse.load("reanalysis", tmp_path / "era5.parquet", site=site, dataset="era5", stamp="start", height=100)
    [(p90, codes)] = rows(
        warehouse,
        f"""set variable windetl_site = '{site}';
        select (select p90_mwh from long_term_yield where horizon_years = 20), list(code)
        from site_findings_for_yield where severity != 'note'""",
    )
    return p90, set(codes) & ALARMS


def test_at_most_one_sound_farm_in_twenty_raises_an_alarm(warehouse, tmp_path):
    alarms = {seed: assess(warehouse, tmp_path, f"s{seed}", *make_farm(seed)[:2])[1] for seed in range(N_FARMS)}
    raised = {seed: codes for seed, codes in alarms.items() if codes}
    print(f"{len(raised)} of {N_FARMS} raise an alarm: {raised}")
    assert len(raised) <= N_FARMS / 20


def test_an_event_is_named_or_the_truth_is_above_p90(warehouse, tmp_path):
    missed, unnamed = [], []
    for seed in range(1000, 1000 + N_FARMS):
        scada, reanalysis, truths = make_farm(seed)
        edited, truth, code = draw_event(seed, scada, truths, np.random.default_rng(seed))
        p90, alarms = assess(warehouse, tmp_path, f"s{seed}", edited, reanalysis)
        if code not in alarms:
            unnamed.append((seed, seed % 13, code, alarms))
            missed += [seed] * (p90 is None or truth < p90)
    print(f"of {N_FARMS} events, unnamed: {unnamed}; also below P90: {missed}")
    assert len(missed) <= N_FARMS / 10
