"""Start-up time, against the import of duckdb and typer. Usage: python benchmarks/startup.py"""

from functools import partial

from harness import WORK, measure, medians, windetl_environment


def main() -> None:
    """Print each command's median and its ratio to the imports."""
    bin_folder = windetl_environment()
    measure([bin_folder / "windetl", "demo", "--out", WORK / "demo"])
    windetl = [bin_folder / "windetl", "--db", WORK / "demo" / "demo.duckdb"]
    commands = {
        "import duckdb, typer": [bin_folder / "python", "-c", "import duckdb, typer"],
        "--help": [*windetl, "--help"],
        "sql: series": [*windetl, "sql", "select * from series"],
        "sql: monthly of a series": [*windetl, "sql", "select * from monthly where series = 'lhb/R80711'"],
        "sql: all of annual": [*windetl, "sql", "select * from annual"],
    }
    costs = medians({name: partial(measure, command) for name, command in commands.items()}, repeats=15)
    for name, cost in costs.items():
        print(f"{name:26} {cost}  {cost.seconds / costs['import duckdb, typer'].seconds:.2f} x")


if __name__ == "__main__":
    main()
