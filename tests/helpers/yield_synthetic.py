"""Seeded sites whose whole past and future are known, for testing the yield against the truth."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

RATED_KW = 2000


def turbine_kw(speed_ms):
    return RATED_KW * np.clip((speed_ms**3 - 27) / (12**3 - 27), 0, 1) * (speed_ms < 25)


def red_noise(rng, size, step_h, memory_h):
    """Unit-variance AR(1) noise."""
    keep = np.exp(-step_h / memory_h)
    return lfilter([np.sqrt(1 - keep**2)], [1, -keep], rng.standard_normal(size + 200))[200:]


@dataclass
class Site:
    """Interval means stamped at their start. The site's wind is the reference's, bent by direction, with errors."""

    step_s: int
    ts: np.ndarray
    reference_ms: np.ndarray
    direction_deg: np.ndarray
    speed_ms: np.ndarray
    running: np.ndarray

    @property
    def year(self):
        return self.ts.astype("M8[Y]").astype(int) + 1970

    @property
    def month(self):
        return self.ts.astype("M8[M]")

    @property
    def gross_kw(self):
        return turbine_kw(self.speed_ms)

    @property
    def net_kw(self):
        return self.gross_kw * self.running

    def mean_mwh(self, first_year, last_year):
        inside = (self.year >= first_year) & (self.year <= last_year)
        return self.net_kw[inside].sum() * self.step_s / 3.6e6 / (last_year - first_year + 1)

    def between(self, start, stop):
        return (self.ts >= np.datetime64(start)) & (self.ts < np.datetime64(stop))


def make_site(seed, first_year, last_year, step_h=6, noise=1.0):
    """`noise` scales how far the site strays from the reference: 1% by year, 1.5% by month and 1.1 m/s by hour."""
    rng = np.random.default_rng(seed)
    ts = np.arange(f"{first_year}-01-01T00", f"{last_year + 1}-01-01T00", step_h, dtype="M8[h]")
    size = len(ts)
    year, month = (ts.astype(unit).astype(int) - ts[0].astype(unit).astype(int) for unit in ("M8[Y]", "M8[M]"))
    u, v = red_noise(rng, size, step_h, 30) + 0.5, red_noise(rng, size, step_h, 30)
    climate = (1 + 0.15 * np.cos(2 * np.pi * month / 12)) * (1 + 0.025 * rng.standard_normal(year[-1] + 1))[year]
    reference = 2 + rng.uniform(3.2, 4.2) * climate * np.hypot(u, v)
    direction = np.degrees(np.arctan2(-u, -v)) % 360
    speed = reference * rng.uniform(0.9, 1.1) * (1 + 0.08 * np.cos(np.radians(2 * direction) + rng.uniform(0, 6)))
    speed *= (1 + noise * 0.015 * rng.standard_normal(month[-1] + 1))[month]
    speed *= (1 + noise * 0.01 * rng.standard_normal(year[-1] + 1))[year]
    speed = np.abs(speed + noise * 1.1 * red_noise(rng, size, step_h, 5))
    return Site(3600 * step_h, ts.astype("M8[s]"), reference, direction, speed, red_noise(rng, size, step_h, 12) < 1.9)


def options(site, **changes):
    """The first argument of `fit_yield`, for a farm with the default settings."""
    return {
        "step_s": site.step_s, "has_power": True, "min_coverage": 0.8, "height_m": 80, "height_ratio": 1,
        "shear_factor": 1, "standard_hpa": 1013.25, "air_density_kg_m3": 1.225, "curve": None, "planned_turbines": 1,
        "years": 20, "end_year": None, "set_losses_pct": np.zeros(1), "power_uncertainty_pct": 1,
        "speed_uncertainty_pct": 2, "curve_uncertainty_pct": 5, "drift_uncertainty_pct": 1, "other_uncertainty_pct": 0,
    } | changes  # fmt: skip


def measured(site, rows, meter=1.0):
    """The second argument, from the chosen rows."""
    net, unknown = meter * site.net_kw[rows], np.full(rows.sum(), np.nan)
    return {
        "centre_s": site.ts[rows].astype(int) + site.step_s // 2, "speed_ms": site.speed_ms[rows],
        "sd_ms": np.zeros(len(net)), "gross_kw": meter * site.gross_kw[rows], "net_kw": net,
        "exposure": np.ones(len(net)), "measured_kw": net.copy(), "temperature_c": unknown, "pressure_hpa": unknown,
    }  # fmt: skip


def reference(site, rows, dataset="era5", **changes):
    """An element of the third argument."""
    return {
        "label": dataset, "dataset": dataset, "rank": 1, "step_s": site.step_s,
        "centre_s": site.ts[rows].astype(int) + site.step_s // 2, "speed_ms": site.reference_ms[rows].astype("f4"),
        "direction_deg": site.direction_deg[rows].astype("f4"), "temperature_c": None, "pressure_hpa": None,
    } | changes  # fmt: skip
