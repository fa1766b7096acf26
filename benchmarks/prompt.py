"""Every public view at the prompt, on the demo, against the validation report of the first release.

Usage: python benchmarks/prompt.py [--repeats N]
"""

import argparse
import json
import shutil
from functools import partial
from pathlib import Path

from harness import WORK, Command, Cost, measure, medians, released_environment, windetl_environment

SHOWN = 6


def demo(bin_folder: Path, name: str) -> list[str | Path]:
    """Make the demo's warehouse, and return the start of a command on it."""
    shutil.rmtree(WORK / name, ignore_errors=True)
    measure([bin_folder / "windetl", "demo", "--out", WORK / name])
    return [bin_folder / "windetl", "--db", WORK / name / "demo.duckdb"]


def _compare(yardstick: str, command: Command, views: dict[str, Command], repeats: int) -> None:
    """Time every view once, then the slowest in turns with the yardstick."""
    first = {name: measure(view) for name, view in views.items()}
    slowest = sorted(first, key=lambda name: -first[name].seconds)[:SHOWN]
    jobs = {yardstick: partial(measure, command)} | {name: partial(measure, views[name]) for name in slowest}
    costs: dict[str, Cost] = medians(jobs, repeats)
    for name, cost in costs.items():
        print(f"{name:34} {cost}  {cost.seconds / costs[yardstick].seconds:.2f} x")
    largest = max(first, key=lambda name: first[name].peak_mb)
    print(f"Of {len(views)} views, {largest} takes the most memory: {first[largest].peak_mb:.0f} MB.\n")


def main() -> None:
    """Print the slowest views with nothing stored, and after `windetl refresh`."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    released = demo(released_environment(), "released-demo")
    bin_folder = windetl_environment()
    windetl = demo(bin_folder, "demo")
    listing = """import json; from windetl.database.catalogue import catalogue; k = catalogue()
views = [n for n, d in k.definitions.items() if d.object_type == "view" and not d.is_intermediate]
print(json.dumps({n: n in k.needing_python for n in views}))"""
    is_fitted = json.loads(measure([bin_folder / "python", "-c", listing]).output)
    views: dict[str, Command] = {name: [*windetl, "sql", f"from {name} limit 1000"] for name in is_fitted}

    report = [*released, "report", "validation", "--site", "lhb", "-o", WORK / "validation.json"]
    _compare("the release's validation report", report, views, repeats)
    print(f"{'refresh':34} {measure([*windetl, 'refresh'])}")
    fitted = {name: view for name, view in views.items() if is_fitted[name]}
    _compare("from monthly", [*windetl, "sql", "from monthly"], fitted, repeats)


if __name__ == "__main__":
    main()
