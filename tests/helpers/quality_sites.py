"""Synthetic wind and turbines for the tests of flags, clocks and the quality report."""

import numpy as np
from scipy.signal import lfilter

RATED_KW = 2000


def weather(count, seed, memory=0.99):
    """Speeds with a mean of 8 m/s that wander as wind does; `memory` is the correlation of one step."""
    noise = np.random.default_rng(seed).normal(size=(2, count + 1000))
    u, v = lfilter([np.sqrt(1 - memory**2)], [1, -memory], noise)[:, 1000:]
    return 6.4 * np.hypot(u, v)


def true_power(speed):
    return RATED_KW * np.clip((speed**3 - 3**3) / (12**3 - 3**3), 0, 1)


def turbine(speed, seed):
    """The columns of a healthy turbine in this wind."""
    rng = np.random.default_rng(seed)
    count = len(speed)
    return {
        "wind_speed": np.round(np.abs(speed + rng.normal(0, 0.15, count)), 2),
        "power_kw": np.round(true_power(speed) + rng.normal(0, 3, count), 1),
        "wind_direction": np.round((200 + np.cumsum(rng.normal(0, 4, count))) % 360, 1),
        "temperature": np.round(12 + 3 * np.sin(np.arange(count) / 23) + rng.normal(0, 0.2, count), 2),
    }


def breeze(count, level, seed=0):
    """Wind that stays within 1 m/s of a level."""
    return level + np.random.default_rng(seed).uniform(-1, 1, count)


def stacked(turbines):
    """Join `{id: columns}` into the columns of one long table."""
    names = next(iter(turbines.values()))
    table = {"turbine": [name for name, columns in turbines.items() for _ in columns["time"]]}
    return table | {name: [cell for columns in turbines.values() for cell in columns[name]] for name in names}
