"""Makes the warehouse follow a project's files: lists them, plans each group, and carries the plan out.

A group changes in one transaction, with one refresh of its sites.
"""

import glob
import json
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

from windetl.database.connect import connect
from windetl.database.session import Session
from windetl.errors import as_keys
from windetl.loading.options import LoadOptions
from windetl.loading.summary import summarise
from windetl.operation.execution import Done, FileFailure, carry_out
from windetl.operation.groups import former_name, read_again, read_groups, save_owned
from windetl.operation.inbox import Listing, list_project
from windetl.operation.outcome import Outcome, explain
from windetl.operation.outputs import written_files
from windetl.operation.plan import Group, Plan, plan_group, strays
from windetl.operation.project import Project
from windetl.operation.state import State, digest, project_name, read_state, save_state
from windetl.version import __version__
from windetl.wording import quoted


def reconcile(project: Project, pass_id: int, outcome: Outcome, *, force: bool) -> None:
    """Load what is new or changed, and set aside what is gone."""
    name = project_name(project)
    listings, seen, outputs = _list(project, name)
    with connect(project.warehouse, write=True) as session:
        watched = [glob.escape(str(project.path)), *(pattern for entry in project.loads for pattern in entry.patterns)]
        save_state(
            session, project, "watched", "all", {"patterns": watched, "outputs": [*map(str, [project.index, *outputs])]}
        )
        save_state(session, project, "stamps", "all", seen)
        for group, waits, known in _groups(session, project, name, listings, outcome, force=force):
            if waits:
                _report(group, plan_group(group, waits=True), {}, outcome)
                continue
            try:
                _settle(session, project, pass_id, group, known, outcome)
            except Exception as error:
                label = group.listings[0].entry.label if group.listings else f"The {group.request.kind} files"
                outcome.fail(f"{label}: nothing was changed: {explain(error)}", group.request)


def preview(project: Project, outcome: Outcome, *, force: bool) -> None:
    """Put the steps that a pass would take into `outcome.plan`, and change nothing."""
    name, exists = project_name(project), project.warehouse.exists()
    if exists:
        with connect(project.warehouse) as reader:
            name = former_name(reader, project) or name
    listings, *_ = _list(project, name)
    with connect(project.warehouse) if exists else nullcontext() as session:
        for group, waits, known in _groups(session, project, name, listings, outcome, force=force):
            plan = plan_group(group, known, waits=waits)
            place = {"kind": group.request.kind, "site": group.request.site, "dataset": group.request.dataset}
            for step in plan.steps:
                loads = step.whole | step.cut or {file.load_id for file in group.files_of(step.version)}
                row = {"action": step.action, "file": step.version.name, **place}
                outcome.plan.append(row | {"loads": sorted(loads), "reason": step.reason})
            _report(group, plan, known, outcome)


def _list(project: Project, name: str) -> tuple[list[Listing], State, list[Path]]:
    """Return the listings, the files' stamps, and the outputs. Hashing is slow, so the warehouse is not held for it."""
    seen: State = {}
    outputs: list[Path] = []
    if project.warehouse.exists():
        with connect(project.warehouse) as reader:
            seen = read_state(reader, name, "stamps").get("all", {})
            outputs = written_files(project, read_state(reader, name, "outputs"))
    return list_project(project, seen, outputs), seen, outputs


def _groups(
    session: Session | None, project: Project, name: str, listings: list[Listing], outcome: Outcome, *, force: bool
) -> Iterator[tuple[Group, bool, dict[str, str]]]:
    """Yield each group, whether it waits, and the problems of its files that would fail as they did before."""
    groups = read_groups(session, project, name, listings)
    waiting = strays(groups)
    states = read_state(session, name, "failures") if session and not force else {}
    for index, group in enumerate(groups):
        if session and group.request.kind == "reanalysis":
            # The groups before it may have moved the site.
            group = read_again(session, group, name)
        if problem := waiting.get(index):
            outcome.fail(problem, group.request)
        state = states.get(_key(group), {})
        yield group, index in waiting, state["failures"] if state.get("context") == _context(group) else {}


def _key(group: Group) -> str:
    return json.dumps([group.request.kind, group.request.site, group.request.dataset])


def _context(group: Group) -> str:
    """Hash all that could make a failed file load after all, such as the arrival of its other half."""
    files = sorted((arrival.version.key, arrival.version.sha256) for arrival in group.arrivals)
    return digest([__version__, group.around, group.keep_removed, files, sorted(group.ledger.loads)])


def _settle(
    session: Session, project: Project, pass_id: int, group: Group, known: dict[str, str], outcome: Outcome
) -> None:
    """Change a group, leaving out each file that fails. DuckDB cannot undo part of a transaction, so it restarts."""
    found: list[FileFailure] = []
    while True:
        failures = known | {failure.key: str(failure) for failure in found}
        lasting = known | {failure.key: str(failure) for failure in found if not failure.retryable}
        plan = plan_group(group, failures)
        try:
            with session.transaction():
                done = carry_out(session, group, plan)
                save_owned(session, project, group, done.owned)
                context = _context(read_again(session, group, project_name(project))) if lasting else None
                state = {"context": context, "failures": lasting} if lasting else None
                save_state(session, project, "failures", _key(group), state)
                if done.lost.lines:
                    # With the change itself, so that a pass that is killed later has still told of it.
                    session.execute(
                        "update passes set lost = list_concat(lost, ?::varchar[]), "
                        "lost_loads = list_concat(lost_loads, ?::integer[]) where pass_id = ?",
                        [done.lost.lines, done.lost.load_ids, pass_id],
                    )
            break
        except FileFailure as failure:
            found = [*(other for other in found if other.is_late or not failure.is_late), failure]
    _tell(session, project, group, plan, done, outcome)
    _report(group, plan, failures, outcome)


def _report(group: Group, plan: Plan, failures: dict[str, str], outcome: Outcome) -> None:
    for problem in dict.fromkeys([*plan.problems, *failures.values()]):
        outcome.fail(problem, group.request)


def _tell(session: Session, project: Project, group: Group, plan: Plan, done: Done, outcome: Outcome) -> None:
    for step in plan.steps:
        if loads := sorted((step.whole | step.cut).intersection(done.set_aside)):
            outcome.tell(f"Set aside load {' '.join(map(str, loads))} of {step.version.name}: {step.reason}.")
        # A file counts as unloaded where it is gone, or where its new version lacks readings that the last one had.
        if (
            step.action == "set aside" or {*loads} & {*done.lost.load_ids}
        ) and step.version.name not in outcome.unloaded:
            outcome.unloaded.append(step.version.name)
    outcome.loaded += [arrival.version.name for arrival in done.loaded]
    for load_id, arrival in sorted({load_id: a for a, load_id in reversed(done.loaded.items())}.items()):
        outcome.tell(_account(session, arrival.version.name, load_id))
    for version, load_id in done.renumbered.items():
        outcome.loaded.append(version.name)
        outcome.tell(f"{version.name} is now load {load_id}, so that it wins over older files.")
    outcome.lost += done.lost.lines
    for line in done.lost.lines:
        outcome.tell(f"Warning: {line}")
    if done.lost.lines:
        hint = " Set keep_removed = true to keep files that are removed or overwritten." * (not group.keep_removed)
        command = f"windetl --db {quoted(project.warehouse.as_posix())} restore"
        outcome.tell(f"`{command} {' '.join(map(str, done.lost.load_ids))}` brings them back.{hint}")


def _account(session: Session, name: str, load_id: int) -> str:
    summary = summarise(session, load_id, Path(name), is_new=True)
    counts = f"{summary.rows_read:,} rows read = {summary.rows_stored:,} stored + {summary.rows_rejected:,} rejected"
    if summary.readings:
        counts += f"; {summary.readings_flagged:,} of {summary.readings:,} readings flagged"
    if summary.values_changed:
        counts += f"; {summary.values_changed:,} values of earlier loads changed"
    assumed = "".join(f"\n  assumed: {as_keys(text, LoadOptions.model_fields)}" for text in summary.assumed)
    return f"Loaded {name} as load {load_id}: {counts}.{assumed}"
