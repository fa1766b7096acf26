"""Makes the warehouse hold what one clean load of a project's files would, reading as few of them as it can.

The files of one kind, site and dataset are a group. A group changes in one transaction, with one refresh of its sites.
"""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from windetl.database.connect import connect
from windetl.database.session import Session
from windetl.errors import WindetlError
from windetl.loading.request import LoadRequest
from windetl.loading.summary import LoadSummary, summarise
from windetl.operation.batch import Batch, FileFailure
from windetl.operation.holdings import Holdings, overtaken
from windetl.operation.inbox import Arrival, find_arrivals
from windetl.operation.outcome import Outcome, explain
from windetl.operation.project import LoadEntry, Project
from windetl.operation.state import State, digest, read_state, save_state
from windetl.version import __version__


@dataclass
class _Group:
    """`files` has, by `Arrival.key`, what earlier passes loaded. `guarded` names entries whose files all went away."""

    key: str
    request: LoadRequest
    before: State
    files: dict[str, State]
    keep_removed: bool
    position: list[float] | None
    arrivals: list[Arrival] = field(default_factory=list)
    guarded: set[str] = field(default_factory=set)
    failures: dict[str, str] = field(default_factory=dict)

    def context(self) -> str:
        """Hash all that could make a failed file load after all, such as the arrival of its other half."""
        return digest([__version__, self.position, sorted((a.key, a.sha256) for a in self.arrivals)])

    def is_known(self, arrival: Arrival) -> bool:
        return self.files.get(arrival.key, {}).get("sha256") == arrival.sha256


def reconcile(project: Project, outcome: Outcome, *, force: bool) -> None:
    """Load what is new or changed, and take out what is gone."""
    entries: defaultdict[str, list[LoadEntry]] = defaultdict(list)
    for entry in project.loads:
        entries[json.dumps([entry.request.kind, entry.request.site, entry.request.dataset])].append(entry)
    with connect(project.warehouse) as reader:
        states, stamps = read_state(reader, project, "files"), read_state(reader, project, "stamps").get("all", {})
    # Hashing can be slow, so the warehouse is not held meanwhile.
    seen = dict(stamps)
    found = {entry.label: find_arrivals(project, entry, seen) for entry in project.loads}
    seen = {arrival.name: seen[arrival.name] for arrivals, _ in found.values() for arrival in arrivals}

    with connect(project.warehouse, write=True) as connected:
        session = Batch(connected.connection)
        for key in [*(states.keys() - entries.keys()), *entries]:
            group = _read_group(session, key, states.get(key, {}), entries[key])
            for entry in entries[key]:
                _add_entry(project, group, entry, *found[entry.label], outcome)
            if not force and group.before.get("context") == group.context():
                group.failures = dict(group.before["failures"])
            try:
                _settle(session, project, group, outcome)
            except (duckdb.Error, WindetlError) as error:
                outcome.fail(f"{entries[key][0].label if entries[key] else key}: nothing was changed: {explain(error)}")
            for problem in dict.fromkeys(group.failures.values()):
                outcome.fail(problem)
        if seen != stamps:
            save_state(session, project, "stamps", "all", seen)


def _read_group(session: Session, key: str, before: State, entries: list[LoadEntry]) -> _Group:
    request = LoadRequest(*json.loads(key))
    held = Holdings(session, request)
    files = {name: file for name, file in before.get("files", {}).items() if held.of(file["sha256"], file["options"])}
    keep_removed = any(entry.keep_removed for entry in entries) if entries else before["keep_removed"]
    return _Group(key, request, before, files, keep_removed, held.position)


def _add_entry(
    project: Project, group: _Group, entry: LoadEntry, arrivals: list[Arrival], absent: list[str], outcome: Outcome
) -> None:
    """Files that all vanish at once are more likely an unmounted share than a decision, so their readings stay."""
    group.arrivals += arrivals
    had_files = any(file["entry"] == _entry_name(project, entry) for file in group.files.values())
    if had_files and group.keep_removed:
        return
    if had_files and (absent or not arrivals):
        group.guarded.add(_entry_name(project, entry))
        outcome.fail(
            f"{entry.label}: files: {(absent or entry.patterns)[0]} is missing or empty, so its readings were kept. "
            "Restore it, set keep_removed = true, or take it out of the project to unload them."
        )
    elif absent:
        outcome.fail(f"{entry.label}: files: {absent[0]}: there is no such file or folder.")


def _entry_name(project: Project, entry: LoadEntry) -> str:
    return " ".join(project.name_of(Path(pattern)) for pattern in entry.patterns)


def _settle(session: Batch, project: Project, group: _Group, outcome: Outcome) -> None:
    """Change the group, leaving out each file that fails. DuckDB cannot undo part of a transaction, so it restarts."""
    while True:
        try:
            with session.together():
                state = _change(session, project, group)
                if state != group.before and (group.before or group.arrivals):
                    save_state(
                        session, project, "files", group.key, state if state["files"] or group.arrivals else None
                    )
            break
        except FileFailure as failure:
            group.failures[failure.arrival.key] = str(failure)
    names = {file["name"] for file in state["files"].values()} | {arrival.name for arrival in group.arrivals}
    for name in dict.fromkeys(file["name"] for file in group.files.values() if file["name"] not in names):
        outcome.unloaded.append(name)
        outcome.tell(f"Unloaded {name}: it is no longer among the project's files.")
    for arrival, summary in session.loaded.items():
        outcome.loaded.append(arrival.name)
        if summary.part_of is None:
            # Its readings have been flagged since.
            outcome.tell(_account(arrival, summarise(session, summary.load_id, arrival.path, is_new=True)))


def _change(session: Batch, project: Project, group: _Group) -> State:
    """Remove, load and reorder, and return what the next pass must know."""
    wanted = _in_force(group)
    files = _held(project, group) | {
        a.key: {"name": a.name, "entry": _entry_name(project, a.entry), "sha256": a.sha256, "options": a.options}
        for a in wanted
    }
    # A file's name is part of its load, so a load stays only with a file that it had already.
    staying = {
        (file["sha256"], file["options"])
        for key, file in group.files.items()
        if files.get(key, {}).get("sha256") == file["sha256"]
    }
    held = Holdings(session, group.request)
    gone = {(file["sha256"], file["options"]) for file in group.files.values()} - staying
    if _descriptions(files) != _descriptions(group.files):
        gone |= {(arrival.sha256, arrival.options) for arrival in wanted}
    gone |= {(arrival.sha256, arrival.options) for arrival in wanted if held.has_moved(arrival)}
    session.remove(group.request, {load_id for content in gone for load_id in held.of(*content)})
    session.load(wanted)

    # Where loads overlap the later wins, so a file that came late or was touched can put others out of turn.
    order = digest([arrival.key for arrival in wanted])
    if session.loaded or order != group.before.get("order"):
        session.remove(group.request, overtaken(session, Holdings(session, group.request).in_turn(wanted)))
        session.load(wanted)
    return {
        "files": files,
        "order": order,
        "failures": group.failures,
        "context": group.context(),
        "keep_removed": group.keep_removed,
    }


def _descriptions(files: dict[str, State]) -> set[str]:
    """A JSON file describes the tables beside it, so they are read again when it changes."""
    return {file["sha256"] for file in files.values() if file["name"].lower().endswith(".json")}


def _in_force(group: _Group) -> list[Arrival]:
    """Return the files that a clean load would read, in its order.

    Of identical files the first counts, and the one that is loaded already stands in for it. The same file with other
    options takes the place of its earlier reading.
    """
    chosen: dict[tuple[str, object], Arrival] = {}
    for arrival in sorted(group.arrivals, key=lambda arrival: arrival.path.suffix.lower() != ".json"):
        if arrival.key in group.failures:
            continue
        identity = (arrival.sha256, arrival.entry.request.options.bbox)
        if identity in chosen and chosen[identity].options != arrival.options:
            del chosen[identity]
        if identity not in chosen or (group.is_known(arrival) and not group.is_known(chosen[identity])):
            chosen[identity] = arrival
    return list(chosen.values())


def _held(project: Project, group: _Group) -> dict[str, State]:
    """Return what stays loaded without a file to match: that is broken now, or gone where this is allowed."""
    broken = {arrival.name for arrival in group.arrivals if arrival.key in group.failures}

    def may_be_gone(file: State) -> bool:
        allowed = group.keep_removed or file["entry"] in group.guarded
        return allowed and not (project.path.parent / file["name"]).exists()

    return {key: file for key, file in group.files.items() if file["name"] in broken or may_be_gone(file)}


def _account(arrival: Arrival, summary: LoadSummary) -> str:
    counts = f"{summary.rows_read:,} rows read = {summary.rows_stored:,} stored + {summary.rows_rejected:,} rejected"
    if summary.readings:
        counts += f"; {summary.readings_flagged:,} of {summary.readings:,} readings flagged"
    if summary.values_changed:
        counts += f"; {summary.values_changed:,} values of earlier loads changed"
    assumed = "".join(f"\n  assumed: {text}" for text in summary.assumed)
    return f"Loaded {arrival.name} as load {summary.load_id}: {counts}.{assumed}"
