"""Carries out the plan of one group. The caller holds the transaction."""

import os
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path

import duckdb

from windetl.database.session import Session
from windetl.errors import WindetlError
from windetl.loading.aside import set_aside, shelve
from windetl.loading.kinds import find_kind
from windetl.loading.ledger import read_ledger
from windetl.loading.lifting import is_covered, join_twins, lift, may_be_covered, put_back
from windetl.loading.load import load_files, progress_for
from windetl.loading.losses import Losses, count_losses
from windetl.loading.sites import sites_using
from windetl.loading.sources import Source
from windetl.operation.inbox import Arrival, Version
from windetl.operation.load_order import renumber_in_order
from windetl.operation.outcome import explain
from windetl.operation.plan import Group, Plan, Step


class FileFailure(Exception):
    """A file could not be loaded. The message starts with its name in the project.

    One that `is_late` was found after other files had been read beside it, which may have failed because of it.
    """

    def __init__(self, arrival: Arrival, error: Exception, *, is_late: bool = False) -> None:
        self.is_late = is_late
        name = arrival.version.name
        self.key = arrival.version.key
        self.retryable = isinstance(error, WindetlError) and error.retryable
        if isinstance(error, WindetlError):
            reason = str(error).removeprefix(f"{arrival.source.path}: ")
            super().__init__(str(WindetlError(reason, option=error.option).in_project(name)))
        else:
            super().__init__(f"{name}: {explain(error)}")


@dataclass
class Done:
    """What was done: the load of each file that was read or renumbered, and the versions that the group now owns."""

    loaded: dict[Arrival, int] = field(default_factory=dict)
    renumbered: dict[Version, int] = field(default_factory=dict)
    set_aside: list[int] = field(default_factory=list)
    lost: Losses = field(default_factory=Losses)
    owned: list[Version] = field(default_factory=list)


def carry_out(session: Session, group: Group, plan: Plan) -> Done:
    """Set aside, load and reorder as the plan says, then recompute each site once."""
    request, done = group.request, Done()
    touched = set(sites_using(session, request.site, request.dataset))
    joined = join_twins(session, request.site)
    whole = {load_id: step.reason for step in plan.steps for load_id in step.whole}
    for load_id, reason in sorted(whole.items()):
        set_aside(session, load_id, reason)
        done.set_aside.append(load_id)
    # The last version is out of the way while the next is read, which may have another step or other values of a node.
    lifted = {max(step.cut) for step in plan.steps if step.cut} - whole.keys()
    for load_id in sorted(lifted):
        lift(session, load_id)
    _load(session, plan.steps, done)
    _cut(session, [step for step in plan.steps if step.cut], lifted, done)
    done.lost = count_losses(session)

    after = replace(group, ledger=read_ledger(session, request))
    done.owned = [step.version for step in plan.steps if step.action != "set aside" and after.files_of(step.version)]
    _follow_moves(session, after, plan.steps)
    if done.loaded or {*done.owned} != {*group.owned}:
        _reorder(session, after, done)
    if joined or done.loaded or done.set_aside or done.renumbered:
        touched.update(sites_using(session, request.site, request.dataset))
        session.forget_results(request.site, request.dataset)
        changes = {find_kind(request.kind).changes, find_kind("scada" if joined else request.kind).changes}
        session.recompute(sorted(touched), changes)
    return done


def _load(session: Session, steps: list[Step], done: Done) -> None:
    listed = [(step.arrival, step.action != "keep") for step in steps if step.arrival]
    for entry, run in groupby(listed, lambda pair: pair[0].entry):
        is_new = dict(run)
        if not any(is_new.values()):
            continue
        # A grid file may need others that are loaded already, and a new mask applies to those too.
        files = {a.source.path: a for a in is_new if is_new[a] or entry.request.kind == "reanalysis"}
        # Copies, which are hashed anew.
        sources = [replace(arrival.source) for arrival in files.values()]
        started: list[Source] = []
        try:
            with progress_for(sources) as show:
                loaded = load_files(session, sources, entry.request, show, on_start=started.append)
        except (duckdb.OutOfMemoryException, duckdb.FatalException, duckdb.IOException):
            raise
        except Exception as error:
            named = files.get(Path(error.path or "")) if isinstance(error, WindetlError) else None
            if named is None and not started:
                raise
            raise FileFailure(named or files[started[-1].path], error) from error
        done.set_aside += loaded.replaced
        for load_id, job in loaded.made.items():
            for source in job.own + job.support:
                arrival = files[source.path]
                if source.sha256 != arrival.version.sha256:
                    raise FileFailure(arrival, WindetlError("changed while it was being read.", retryable=True))
                done.loaded.setdefault(arrival, load_id)


def _cut(session: Session, steps: list[Step], lifted: set[int], done: Done) -> None:
    """Take the periods of new versions out of the earlier ones. Of those, the `lifted` are out already."""
    newer: dict[int, dict[int, Arrival]] = {load_id: {} for load_id in lifted}
    for step in steps:
        if step.arrival is not None and (new_id := done.loaded.get(step.arrival)):
            for load_id in {*may_be_covered(session, step.cut, [new_id]), *(step.cut & lifted)}:
                newer.setdefault(load_id, {})[new_id] = step.arrival
    for load_id, versions in sorted(newer.items()):
        if load_id not in lifted:
            lift(session, load_id)
        if is_cut := bool(versions) and is_covered(session, load_id, versions):
            shelve(session, load_id, steps[0].reason)
            done.set_aside.append(load_id)
        try:
            put_back(session, load_id, outside=versions if is_cut else ())
        except WindetlError as error:
            if not versions:
                raise
            clash = WindetlError(f"does not fit its earlier version, which {error.reason}", option=error.option)
            raise FileFailure(versions[max(versions)], clash, is_late=True) from error


def _follow_moves(session: Session, group: Group, steps: list[Step]) -> None:
    """Note in `loads` where a file is now, if it has left the place that it was loaded from."""
    listed = {step.arrival.file for step in steps if step.arrival}
    for step in steps:
        files = group.files_of(step.version) if step.arrival else []
        if not step.arrival or any(file.file == step.arrival.file for file in files):
            continue
        if any(file.file in listed or not os.path.lexists(file.file) for file in files):
            session.execute(
                "update loads set file = ? where list_contains(?, load_id) and sha256 = ?",
                [step.arrival.file, [file.load_id for file in files], step.version.sha256],
            )


def _reorder(session: Session, group: Group, done: Done) -> None:
    """Order the loads by each one's first file, but provisional data before all."""
    versions = sorted(done.owned, key=group.sort_key)
    files = [(file, version) for version in versions for file in group.files_of(version) if file.is_own]
    provisional = {file.load_id for file, _ in files if file.is_provisional}
    order = sorted(dict.fromkeys(file.load_id for file, _ in files), key=lambda load_id: load_id not in provisional)
    numbers = renumber_in_order(session, order)
    done.loaded = {arrival: numbers.get(load_id, load_id) for arrival, load_id in done.loaded.items()}
    done.lost.load_ids = [numbers.get(load_id, load_id) for load_id in done.lost.load_ids]
    read = {arrival.version for arrival in done.loaded}
    done.renumbered = {v: numbers[file.load_id] for file, v in files if file.load_id in numbers and v not in read}
