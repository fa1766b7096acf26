"""A small project, and the files that an operator drops into it."""

from support import rows, stamps, text_of, write_csv
from windetl.operation import read_project, run_pass

LOAD = '[[load]]\nkind = "scada"\nfiles = "in"\nsite = "farm"\nrated_kw = 2000\n'
KEEP = "keep_removed = true\n"


def scada(path, day, *, days=1, speed=6, turbines=("T1",)):
    """Write hourly records from a day of January 2020, whose speeds round down to `speed`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    times = stamps(24 * days, 60, f"2020-01-{day:02}") * len(turbines)
    speeds = [speed + time.hour % 7 / 10 for time in times]
    names = [name for name in turbines for _ in range(24 * days)]
    return write_csv(path, time=times, turbine=names, wind_speed=speeds, power_kw=[round(s**3) for s in speeds])


def days(warehouse, series="farm/T1"):
    """Return the whole speed of each day that a series holds."""
    return dict(
        rows(warehouse, f"select day(ts), floor(max(speed_ms)) from records where series = '{series}' group by 1")
    )


class Inbox:
    def __init__(self, warehouse):
        self.warehouse, self.folder = warehouse, warehouse.path.parent
        self.file = self.folder / "p.toml"
        (self.folder / "in").mkdir()
        self.say(LOAD)

    def say(self, text):
        self.file.write_text(f"warehouse = '{self.warehouse.path}'\nstale_days = 36500\n{text}", encoding="utf-8")

    def drop(self, name, day, **options):
        return scada(self.file.parent / "in" / name, day, **options)

    def run(self, **options):
        return run_pass(read_project(self.file), **options)

    def days(self, series="farm/T1"):
        return days(self.warehouse, series)

    def index(self):
        return text_of(self.folder / "index.html")
