"""Helpers that tests import."""

import csv
import html
import os
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from filelock import FileLock

from windetl.cli.main import main

ROOT = Path(__file__).parents[2]
RELEASED = ROOT / "tests" / "released"


@dataclass
class Outcome:
    code: int
    out: str
    err: str


class Cli:
    """Runs `windetl` in this process. An exception that would print a traceback fails the test."""

    def __init__(self, db, capsys):
        self.db, self.capsys = db, capsys

    def run(self, *arguments):
        self.capsys.readouterr()
        code = 0
        try:
            main(["--db", str(self.db), *map(str, arguments)])
        except SystemExit as stop:
            code = stop.code or 0
        return Outcome(code, *self.capsys.readouterr())

    def ok(self, *arguments):
        outcome = self.run(*arguments)
        assert outcome.code == 0, outcome.err
        return outcome

    def refused(self, *arguments):
        """Return the message of a command that must fail."""
        outcome = self.run(*arguments)
        assert outcome.code != 0, outcome.err
        assert outcome.out == ""
        return outcome.err


def rows(warehouse, sql):
    with warehouse.query(sql) as result:
        return result.fetchall()


def row(warehouse, sql):
    [only] = rows(warehouse, sql)
    return only


def value(warehouse, sql):
    [only] = row(warehouse, sql)
    return only


def text_of(path):
    """Return what a reader sees of a report, in which no absent value may show as a word."""
    page = re.sub(r"<(style|details).*?</\1>", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    text = re.sub(r"\s+", " ", html.unescape(re.sub(r"<[^>]+>", "", page)))
    assert not re.search(r"\b(nan|None|inf)\b", text)
    return text


def stamps(count, step_minutes=10, start="2020-01-01"):
    first = datetime.fromisoformat(start)
    return [first + timedelta(minutes=step_minutes * i) for i in range(count)]


def write_csv(path, **columns):
    """Write columns as a CSV file. A scalar is repeated, and None is an empty cell."""
    length = max(len(c) for c in columns.values() if not np.isscalar(c))
    full = [[c] * length if np.isscalar(c) else list(c) for c in columns.values()]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        writer.writerows(zip(*full, strict=True))
    return path


def built_once(tmp_path_factory, name, build):
    """Return a folder that `build` has filled, once for all the worker processes of a run."""
    root = tmp_path_factory.getbasetemp()
    folder = (root.parent if "PYTEST_XDIST_WORKER" in os.environ else root) / name
    folder.mkdir(exist_ok=True)
    with FileLock(folder / ".lock"):
        if not (folder / ".built").exists():
            build(folder)
            (folder / ".built").touch()
    return folder
