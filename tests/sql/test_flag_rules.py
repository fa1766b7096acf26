"""Each rule of the flags, alone, on either side of its limit."""

import pytest

from windetl.database.catalogue import catalogue
from windetl.database.connect import connect

pytestmark = pytest.mark.fast

LOADS = """with free as (
    select 1 as unit_id, 1 as month, 600 as step_s, 4 + i / 500 as speed_ms, i / 4000 as load_share
    from range(4000) as t (i)
), capped as (select * replace (least(load_share, 0.5) as load_share) from free)"""
READING = """{series_id: 1, ts: 0, flag_bits: 0, speed_ms: 5, direction_deg: 5, power_kw: 5, temperature_c: 5,
    pressure_hpa: 5, setpoint_kw: 5}"""
CASES = {
    "is_next(1800e6, 600)": True,
    "is_next(2400e6, 600)": False,
    "half_ms_bin(7.49)": 14,
    "lags_neighbours(2.9, 2.9, 6, 5)": True,
    "lags_neighbours(3.1, 2.9, 6, 5)": False,
    "lags_neighbours(1, 1, 3.9, 5)": False,
    "holds_level(0.5, 0.505, 1)": True,
    "holds_level(0.05, 0.058, 1)": False,
    "holds_level(0.95, 0.95, 1)": False,
    "run_beyond_chance(0)": 6,
    "run_beyond_chance(0.5)": 96,
    "stands_still(20, 96, 200)": False,
    "stands_still(20, 96, 7 * 1440)": True,
    "flag_names(stuck_speed_bits(true, false, false, false, true, false, 0))": None,
    "flag_names(stuck_speed_bits(true, false, false, true, true, false, 0))": "speed_stuck,icing",
    "flag_names(stuck_speed_bits(true, false, true, true, false, true, 0.5))": "speed_stuck,power_stuck",
    "flag_names(iced_calm_bits(true, true, 600, 6, 6, 5))": "icing",
    "flag_names(iced_calm_bits(true, true, 600, 6, 2, 5))": None,
    "flag_names(stuck_direction_bits(true, false, false, true))": None,
    "flag_names(stuck_direction_bits(true, false, true, true))": "direction_stuck,icing_direction",
    "is_held(0.3, 0.001, 10, 2, 0.8)": True,
    "is_held(0.3, 0.001, 10, 2, 0.33)": False,
    "is_held(0.3, 0.05, 10, 2, 0.8)": False,
    "outruns_wind(0.7, 5)": True,
    "outruns_wind(0.2, 5)": False,
    "is_frozen_run(100, 20)": True,
    "is_frozen_run(100, 1)": False,
    "is_limit(0.5, 1, 12)": True,
    "is_limit(0.6, 0.6, 8.5)": True,
    "is_limit(0.6, 0.6, 12)": False,
    "obeys_setpoint(0.5, 0.5, false, 0.8)": True,
    "obeys_setpoint(0.5, 0.5, false, 0.52)": False,
    "obeys_setpoint(0.5, 0.5, true, 0.52)": True,
    "obeys_setpoint(0.3, 0.5, true, 0.8)": False,
    "(select round(load_share, 2) from plateaus('capped'))": 0.5,
    "(select count(*) from plateaus('free'))": 0,
    "speed_jump(20, 5, 8)": 12,
    "speed_jump(6, 5, 8)": None,
    "is_squall(10, 2, null)": True,
    "is_squall(10, 9, 0.1)": False,
    "is_spike(9, false, 600, 8)": True,
    "is_spike(19, true, 600, 8)": False,
    "is_spike(30, false, 86400, 8)": False,
    "produces_in_calm(0.5, 0.1, 1)": True,
    "produces_in_calm(0.5, 0.01, 1)": False,
    "stands_in_wind(0, 0, 8, 5, 25)": True,
    "stands_in_wind(0, 0, 26, 5, 25)": False,
    "stands_in_wind(null, -3, 8, 5, 25)": True,
    "round(wider_sigma([0.4, 0.5, 1.1745]), 9)": 1,
    "is_off_curve(0.3, 0.5, 0.02, 5, 10)": True,
    "is_off_curve(0.45, 0.5, 0.001, 5, 10)": False,
    "is_below_curve(0.4, 0.5, 0.02)": True,
    "is_below_curve(0.45, 0.5, 0.02)": False,
    "logged_bits(1, 0, 0) = flag_bit('logged_stop') | flag_bit('no_power')": True,
    "logged_bits(1, 0, 0.5) = flag_bit('logged_stop')": True,
    "logged_bits(0, 1, 0.5) = flag_bit('logged_limit') | flag_bit('curtailed')": True,
    "logged_bits(0, 0, 0)": 0,
    "block_of(timestamp '2019-02-28 23:50', timestamp '2018-03-01', 3)": 0,
    "block_of(timestamp '2019-03-01', timestamp '2018-03-01', 3)": 1,
    "block_of(timestamp '2021-05-01', timestamp '2018-03-01', 3)": 2,
    f"reading_hash({READING}) = reading_hash(struct_update({READING}, flag_bits := 4))": False,
}


def test_each_rule(warehouse):
    with connect(warehouse.path) as session:
        assert {call: session.value(f"{LOADS} select {call}") for call in CASES} == CASES
    rules = [name for name, definition in catalogue().definitions.items() if definition.topic == "flags"]
    assert [name for name in rules if not any(f"{name}(" in call for call in CASES)] == []
