"""Turns query values into strict JSON, and names their units."""

import json
import math
from datetime import date, time
from decimal import Decimal

# Longer suffixes come before those they end with.
_UNITS = {
    "kg_m3": "kg/m³",
    "w_m2": "W/m²",
    "wm2": "W/m²",
    "ms": "m/s",
    "kw": "kW",
    "mw": "MW",
    "kwh": "kWh",
    "mwh": "MWh",
    "gwh": "GWh",
    "pct": "%",
    "km": "km",
    "m": "m",
    "deg": "°",
    "hpa": "hPa",
    "c": "°C",
    "s": "s",
    "min": "min",
    "h": "h",
}


def to_json(value: object, indent: int | None = None) -> str:
    """Return JSON with ISO dates, and null for NaN and infinity."""
    return json.dumps(_plain(value), allow_nan=False, ensure_ascii=False, indent=indent)


def _plain(value: object) -> object:
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date | time):
        return value.isoformat()
    return value if value is None or isinstance(value, str | int) else str(value)


def unit_of(column: str) -> str | None:
    """Return the unit that ends a column's name: `mean_speed_ms` is in m/s, and `trend_pct_per_year` in %/year."""
    quantity, per, period = column.rpartition("_per_")
    if per:
        unit = unit_of(quantity)
        return unit and f"{unit}/{_UNITS.get(period, period)}"
    if column in ("lat", "lon"):
        return "°"
    return next((unit for suffix, unit in _UNITS.items() if column.endswith(f"_{suffix}")), None)
