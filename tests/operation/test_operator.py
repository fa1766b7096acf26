"""Plays an operator at random, and compares the warehouse after each pass with a simple model."""

import hashlib
import os
import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta

import pytest

from inbox import KEEP, LOAD
from support import rows
from windetl.operation import reconcile

SEEDS = int(os.environ.get("WINDETL_TEST_SEEDS", "4"))
START = datetime(2020, 1, 2)
OWN_ROWS = """select load_id, asset, date_diff('hour', timestamp '2020-01-02', ts), speed_ms
    from (from readings union all by name from overlapped_readings) join stored_series using (series_id)"""


class Killed(BaseException):
    pass


@dataclass
class File:
    """Readings are (turbine, hour, speed). A file without any cannot be loaded."""

    readings: list
    modified: int

    @property
    def text(self):
        lines = [
            f"{START + timedelta(hours=hour)},{name},{speed},{speed * 99:.0f}" for name, hour, speed in self.readings
        ]
        return "\n".join(["time,turbine,wind_speed,power_kw", *lines, ""])

    def read(self, zone):
        return {(name, hour - zone): speed for name, hour, speed in self.readings}


@dataclass
class Load:
    name: str
    file: File
    zone: int
    held: dict


@dataclass
class Model:
    loads: list = field(default_factory=list)
    ever: dict = field(default_factory=dict)

    def in_force(self):
        return {
            key: v for load in sorted(self.loads, key=lambda load: load.file.modified) for key, v in load.held.items()
        }

    def follow(self, files, zone, keep):
        good = {name: file for name, file in files.items() if file.readings}
        for name, file in good.items():
            new = Load(name, file, zone, file.read(zone))
            self.ever[hashlib.sha256(file.text.encode()).hexdigest(), zone] = file.read(zone)
            same = [old for old in self.loads if old.file.text == file.text]
            self.loads = [old for old in self.loads if old not in same]
            if not any(old.held == new.held for old in same):
                for old in self.loads:
                    if old.name == name and all(old.file.text != other.text for other in good.values()):
                        old.held = {key: v for key, v in old.held.items() if keep and not covers(new, *key)}
            self.loads.append(new)
        self.loads = [
            load
            for load in self.loads
            if load.held
            and (keep or not files or (load.name in files and files[load.name].readings in ([], load.file.readings)))
        ]


def covers(load, turbine, hour):
    hours = [h for name, h in load.held if name == turbine] or [h for _, h in load.held]
    return min(hours) <= hour <= max(hours)


class Operator:
    def __init__(self, inbox, seed, monkeypatch):
        self.inbox, self.random, self.monkeypatch = inbox, random.Random(seed), monkeypatch
        self.files, self.model, self.count = {}, Model(), 0
        self.site, self.zone, self.keep = "site0", 0, seed % 4 != 3

    def fresh(self):
        self.count += 1
        return self.count

    def write(self, name, readings, *, late=False):
        self.files[name] = file = File(readings, 10**9 + self.fresh() * (-1 if late else 1))
        path = self.inbox.folder / "in" / name
        path.write_bytes(file.text.encode())
        os.utime(path, (file.modified, file.modified))

    def export(self, first, last):
        speed = 4 + self.fresh() / 100
        turbines = self.random.choice([["T1"], ["T1", "T2"], ["T1", "T2"]])
        return [(name, hour, round(speed + hour % 5, 2)) for name in turbines for hour in range(first, last + 1)]

    def any_file(self):
        names = sorted(name for name, file in self.files.items() if file.readings)
        name = self.random.choice(names) if names else self.arrive()
        hours = [hour for _, hour, _ in self.files[name].readings]
        return name, min(hours), max(hours)

    def arrive(self):
        name, first = f"{self.fresh()}.csv", self.random.randrange(30)
        self.write(name, self.export(first, first + 7), late=self.random.random() < 0.4)
        return name

    def roll(self):
        name, _, last = self.any_file()
        first = last + self.random.randint(-3, 2)
        self.write(name, self.export(first, first + 7))

    def grow(self):
        name, _, last = self.any_file()
        self.write(name, self.files[name].readings + self.export(last + 1, last + 4))

    def correct(self):
        name, first, last = self.any_file()
        readings = self.export(first + self.random.randint(0, 1), last + self.random.randint(-1, 0) + 1)
        self.write(name, readings[:3] + readings[4:] if len(readings) > 7 else readings)

    def archive(self):
        name, *_ = self.any_file()
        (self.inbox.folder / "in" / name).unlink()
        del self.files[name]

    def half_copy(self):
        name, first, last = self.any_file()
        whole = self.export(first, last + 6)
        self.write(name, whole[: self.random.choice([0, 3, 5])])
        self.run()
        if self.random.random() < 0.8:
            self.write(name, whole)

    def rename_file(self):
        name, *_ = self.any_file()
        new = f"{self.fresh()}.csv"
        (self.inbox.folder / "in" / name).rename(self.inbox.folder / "in" / new)
        self.files[new] = self.files.pop(name)

    def change_zone(self):
        self.zone = 1 - self.zone

    def change_keep(self):
        self.keep = not self.keep

    def rename_project(self):
        self.inbox.file = self.inbox.file.rename(self.inbox.folder / f"project{self.fresh()}.toml")

    def rename_site(self):
        self.site, old = f"site{self.fresh()}", self.site
        self.inbox.warehouse.rename(self.site, site=old)

    def kill(self):
        """The pass dies as its transaction is about to end."""

        def die(*arguments):
            raise Killed

        self.arrive()
        with self.monkeypatch.context() as patch, pytest.raises(Killed):
            patch.setattr(reconcile, "save_owned", die)
            self.run()
        assert self.in_force() == self.model.in_force()

    def in_force(self):
        query = "select series, date_diff('hour', timestamp '2020-01-02', ts), speed_ms from records"
        found = rows(self.inbox.warehouse, query)
        held = {(series.removeprefix(f"{self.site}/"), hour): speed for series, hour, speed in found}
        assert len(held) == len(found)
        return held

    def run(self):
        self.inbox.say(LOAD.replace("farm", self.site) + KEEP * self.keep + 'tz = "Etc/GMT-1"\n' * self.zone)
        before = self.model.in_force()
        outcome = self.inbox.run()
        self.model.follow(self.files, self.zone, self.keep)
        after = self.model.in_force()
        assert self.in_force() == after

        lost = before.keys() - after.keys()
        said = {
            name: int(line.partition(" lost ")[2].split()[0])
            for line in outcome.lost
            for name in ("T1", "T2")
            if f"/{name}" in line
        }
        assert said == {name: sum(name == other for other, _ in lost) for name, _ in lost}
        is_broken = any(not file.readings for file in self.files.values())
        is_mixed = any(load.zone != self.zone for load in self.model.loads)
        is_empty = not self.keep and not self.files and bool(self.model.loads)
        assert bool(outcome.problems) == (is_broken or is_mixed or is_empty), outcome.problems

    def restore_all(self):
        """Every version that was ever loaded is whole in the warehouse, or comes back whole."""
        warehouse, seen = self.inbox.warehouse, {}

        def look(among):
            own = rows(warehouse, OWN_ROWS)
            query = f"select load_id, sha256, (options ->> 'tz') is not null from loads where {among}"
            for load_id, sha256, zone in rows(warehouse, query):
                seen[sha256, zone] = {(name, hour): speed for i, name, hour, speed in own if i == load_id}
                assert seen[sha256, zone] == self.model.ever[sha256, zone]

        look("load_id not in (select load_id from windetl_store.set_aside)")
        aside = [load_id for (load_id,) in rows(warehouse, "select load_id from windetl_store.set_aside order by 1")]
        for load_id in self.random.sample(aside, len(aside)):
            warehouse.restore(load_id)
            look(f"load_id = {load_id}")
        assert seen == self.model.ever


@pytest.mark.parametrize("seed", range(SEEDS))
def test_every_reading_is_in_force_superseded_or_restorable(inbox, seed, monkeypatch):
    operator = Operator(inbox, seed, monkeypatch)
    moves = ["arrive", "arrive", "roll", "roll", "grow", "correct", "archive", "archive", "half_copy", "kill"]
    moves += ["rename_file", "rename_project", "rename_site", "change_zone", *["change_keep"] * (seed % 2)]
    operator.arrive()
    operator.run()
    for move in operator.random.sample(moves, len(moves)):
        print(move)
        getattr(operator, move)()
        if operator.random.random() < 0.8:
            operator.run()
    operator.run()
    operator.restore_all()
