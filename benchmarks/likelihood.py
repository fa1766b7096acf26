"""Compares the fits of a warehouse's series with SciPy's, by mean log-likelihood on the series' own speeds.

python benchmarks/likelihood.py WAREHOUSE [--points N]
"""

import argparse
import warnings
from pathlib import Path

import numpy as np
from scipy import special, stats

from windetl.api import Warehouse

TOLERANCE = 1e-5


def shortfalls(speeds: np.ndarray, fit: dict[str, float]) -> dict[str, float]:
    """Return how far each fit's mean log-likelihood is below that of SciPy's fit. `fit` is from distribution_fits."""
    logs = np.log(speeds)
    a, log_beta = (fit["q"] + 1) / fit["k"], np.log(fit["beta"])
    ours = {
        stats.rayleigh: stats.rayleigh.logpdf(speeds, scale=fit["rayleigh_scale_ms"] / np.sqrt(2)),
        stats.weibull_min: stats.weibull_min.logpdf(speeds, fit["shape"], scale=fit["scale_ms"]),
        stats.lognorm: stats.lognorm.logpdf(speeds, fit["lognormal_sigma"], scale=np.exp(fit["lognormal_mu"])),
        # Written out, as SciPy's scale underflows for a small k.
        stats.gengamma: np.log(fit["k"])
        + a * log_beta
        - special.gammaln(a)
        + fit["q"] * logs
        - np.exp(log_beta + fit["k"] * logs),
    }
    with warnings.catch_warnings(action="ignore"):
        return {
            family.name: float(family.logpdf(speeds, *family.fit(speeds, floc=0)).mean() - own.mean())
            for family, own in ours.items()
        }


def main(path: Path, points: int) -> None:
    """Print the worst shortfall of each site and dataset, over up to `points` of its series."""
    warehouse = Warehouse(path)
    with warehouse.query(
        f"""select coalesce(dataset, site) as subject, series, list(speed_ms order by ts) as speeds
        from wind inner join (
            from series where kind in ('turbine', 'mast', 'model')
            qualify row_number() over (partition by site, dataset order by md5(series)) <= {points}
        ) using (series)
        where speed_ms > 0 group by all order by subject, series"""
    ) as result:
        samples = result.fetchall()
    names = ", ".join("'" + series.replace("'", "''") + "'" for _, series, _ in samples)
    with warehouse.query(f"from distribution_fits where basis = 'wind' and k > 0 and series in ({names})") as result:
        fits = {row["series"]: row for row in result.to_arrow_table().to_pylist()}
    found: dict[str, list[tuple[dict[str, float], int, str]]] = {}
    for subject, series, speeds in samples:
        if series in fits:
            found.setdefault(subject, []).append((shortfalls(np.array(speeds), fits[series]), len(speeds), series))
    for subject, results in found.items():
        worst = "  ".join(f"{name} {max(r[name] for r, _, _ in results):8.1e}" for name in results[0][0])
        print(f"{subject:<20} {len(results):4} series of up to {max(n for _, n, _ in results):7,} speeds  {worst}")
        for gaps, _, series in results:
            if max(gaps.values()) > TOLERANCE:
                print(f"    past {TOLERANCE:g}: {series}, k = {fits[series]['k']:.3g}, by {max(gaps.values()):.1e}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("warehouse", type=Path)
    parser.add_argument("--points", type=int, default=8, help="series of each site and dataset")
    arguments = parser.parse_args()
    main(arguments.warehouse, arguments.points)
