"""Times the correlation of all pairs of the synthetic grid's nodes against a bare matrix product of the same size.

It fails above 10 times the product, or above 4 GB. The query also reads the speeds from the warehouse, bins the
pairs, samples their absolute differences and does it all again for days, months and years.

    python benchmarks/spatial.py [--years N] [--repeats N]
"""

import argparse
import csv
import sys
from pathlib import Path

from harness import WORK, Cost, measure, medians, windetl_environment
from synthetic_grid import LATS, LONS, STEP_H, YEARS, write_grid

MAX_RATIO = 10
MAX_PEAK_MB = 4000

_PAIRS = "select sum(n_pairs) as pairs from spatial_correlation where period = 'native' and surface = 'all'"
# Only the product is timed. NumPy sees that it is symmetric and computes half of it.
_PRODUCT = """
import sys, time, numpy as np
speeds = np.random.default_rng(0).random((int(sys.argv[1]), int(sys.argv[2])), dtype=sys.argv[3])
start = time.perf_counter()
speeds @ speeds.T
print(time.perf_counter() - start)
"""


def main(years: int, repeats: int, tools: Path) -> bool:
    """Print the costs, and tell whether they are within the limits."""
    folder = WORK / f"spatial-{years}"
    windetl = [tools / "python", "-m", "windetl", "--db", folder / "grid.duckdb"]
    if not (folder / "grid.duckdb").exists():
        measure([*windetl, "load", "reanalysis", *write_grid(folder, years), "--dataset", "grid"])
    n_nodes, n_times = len(LATS) * len(LONS), round(years * 365.25) * 24 // STEP_H

    def product(precision: str) -> Cost:
        cost = measure([tools / "python", "-c", _PRODUCT, str(n_nodes), str(n_times), precision])
        return Cost(float(cost.output), cost.peak_mb)

    costs = medians(
        {
            "product, float64": lambda: product("float64"),
            "product, float32": lambda: product("float32"),
            "spatial_correlation": lambda: measure([*windetl, "sql", _PAIRS, "--format", "csv"]),
            "report climate": lambda: measure(
                [*windetl, "report", "climate", "--dataset", "grid", "-o", folder / "grid.html"]
            ),
        },
        repeats,
    )
    [counted] = csv.DictReader(costs["spatial_correlation"].output.splitlines())
    print(f"{n_nodes:,} nodes by {n_times:,} times, {int(counted['pairs']):,} pairs")
    for name, cost in costs.items():
        print(f"{name:20} {cost}")
    ratios = [costs["spatial_correlation"].seconds / costs[f"product, float{bits}"].seconds for bits in (64, 32)]
    print(f"spatial_correlation takes {ratios[0]:.1f} times the float64 product, and {ratios[1]:.1f} times the float32")
    peak_mb = max(costs[name].peak_mb for name in ("spatial_correlation", "report climate"))
    return int(counted["pairs"]) == n_nodes * (n_nodes - 1) // 2 and max(ratios) <= MAX_RATIO and peak_mb < MAX_PEAK_MB


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--years", type=int, default=YEARS)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    sys.exit(0 if main(arguments.years, arguments.repeats, windetl_environment()) else "A limit was exceeded.")
