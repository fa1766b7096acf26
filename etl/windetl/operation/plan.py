"""Decides what a pass does with each file, from the ledger and the listings alone. Nothing here reads or writes."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Literal

from windetl.loading.ledger import Ledger, LoadedFile, Options
from windetl.loading.request import LoadRequest
from windetl.loading.sources import is_metadata
from windetl.operation.inbox import Arrival, Listing, Version, options_text
from windetl.wording import counted, quoted

_NEW_VERSION = {False: "a new version of the file", True: "a new version of the file, for the period that it covers"}
_BROKEN, _KEPT, _IN_DOUBT = "the file cannot be loaded now", "keep_removed is set", "its folder is missing or empty"


@dataclass(frozen=True)
class Group:
    """The files of one kind, site and dataset, which change together.

    `owned` is what earlier passes loaded, and `on_disk` those of its names that exist. `around` is the site's position.
    A group that the project no longer names has no `listings`; its `heirs` are those that may have taken its place.
    """

    request: LoadRequest
    ledger: Ledger
    owned: list[Version]
    listings: list[Listing]
    keep_removed: bool
    heirs: list[Listing] = field(default_factory=list)
    on_disk: Collection[str] = ()
    around: list[float] | None = None

    @property
    def arrivals(self) -> list[Arrival]:
        """The listed files, in the order that a load takes them."""
        found = {a.version.key: a for listing in self.listings for a in listing.arrivals}
        return sorted(found.values(), key=lambda arrival: self.sort_key(arrival.version))

    def sort_key(self, version: Version) -> tuple[object, ...]:
        """Return what orders the files: a JSON file before the tables that it describes, then by table and time."""
        entries = [listing.entry for listing in self.listings]
        tables = [entries.index(own.entry) for own in self._listings_of(version)]
        name = PurePath(version.name)
        return not is_metadata(name), max(tables, default=0), version.modified_at, name.name, version.name

    def _listings_of(self, version: Version) -> list[Listing]:
        own = [listing for listing in self.listings if listing.pattern == version.pattern]
        return [listing for listing in own if options_text(listing.entry) == version.options] or own

    def doubt(self, version: Version) -> Listing | None:
        """Return the listing, if any, that may have missed a file which is not in it."""
        listings = self._listings_of(version) or self.listings or self.heirs
        return next((listing for listing in listings if listing.is_in_doubt), None)

    def is_read_otherwise(self, version: Version) -> bool:
        """Tell whether the project would now read a file with other options."""
        return all(options_text(own.entry) != version.options for own in self._listings_of(version) or self.listings)

    def files_of(self, version: Version) -> list[LoadedFile]:
        """Return the loads that were made from this version."""
        return [file for file in self.ledger.with_bytes(version.sha256) if file.asked == version.asked]

    def holding(self, version: Version) -> set[int]:
        """Return those of them that need not be made again."""
        return {file.load_id for way in self._ways(version) for file in self.ledger.holding(version.sha256, way)}

    def is_outdated(self, version: Version) -> bool:
        """Tell whether only a change of reader or metadata calls for reading it again."""
        loads = [file.load_id for file in self.files_of(version)]
        return any(self.ledger.is_renewed(load_id, way) for load_id in loads for way in self._ways(version))

    def _ways(self, version: Version) -> list[Options]:
        return [version.asked, version.asked | {"around": self.around}]


@dataclass(frozen=True)
class Step:
    """What happens to one file. The loads in `whole` are set aside, and those in `cut` where the file covers them."""

    action: Literal["keep", "load", "replace", "set aside"]
    version: Version
    reason: str = ""
    arrival: Arrival | None = None
    whole: frozenset[int] = frozenset()
    cut: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Plan:
    """The steps of one group, and what the operator must mend. A plan that `waits` changes nothing."""

    steps: list[Step]
    problems: list[str]
    waits: bool = False


def plan_group(group: Group, failed: Collection[str] = (), *, waits: bool = False) -> Plan:
    """Return the steps that make a group follow its files. `failed` has the keys of those that cannot be loaded."""
    if waits:
        return Plan(
            [Step("keep", old, "its site or dataset has changed") for old in group.owned], _unlisted(group), True
        )
    wanted = _in_force(group, failed)
    listed = {arrival.version.content for arrival in wanted}
    present = {arrival.version.name for arrival in group.arrivals}
    broken = {arrival.version.name for arrival in group.arrivals if arrival.version.key in failed}
    others = [_without_file(group, old, present, broken) for old in group.owned if old.content not in listed]

    again = _to_read_again(group, wanted, [step.version for step in others if step.action == "set aside"])
    # An outdated load stays until its file has been read again, which takes over its number.
    renewed = {a for a in again if group.is_outdated(a.version)}
    again = {a: reason for a, reason in again.items() if a not in renewed}
    hashes = {sha256 for sha256, _ in listed}
    earlier = {a: _earlier(group, a, hashes) for a in again}
    taken = {a: _own(group.ledger.with_bytes(a.version.sha256), a.version) for a in again}
    going = frozenset[int]().union(*earlier.values(), *taken.values(), *(step.whole for step in others))

    steps = []
    for arrival in wanted:
        version = arrival.version
        if arrival in renewed:
            steps.append(Step("replace", version, "windetl reads it differently now", arrival))
        elif arrival in again:
            cut = earlier[arrival] - taken[arrival] if group.keep_removed else frozenset()
            whole = (earlier[arrival] | taken[arrival]) - cut
            reason = again[arrival] if taken[arrival] else _NEW_VERSION[bool(cut)] if whole or cut else ""
            steps.append(Step("replace" if whole or cut else "load", version, reason, arrival, whole, cut))
        elif group.holding(version) <= going:
            steps.append(Step("load", version, "a file that it was read with has changed", arrival))
        else:
            steps.append(Step("keep", version, "", arrival))
    whole = frozenset().union(*(step.whole for step in steps))
    others = [step for step in others if not {file.load_id for file in group.files_of(step.version)} <= whole]
    return Plan(steps + others, _unlisted(group) + _standing(group, others))


def _in_force(group: Group, failed: Collection[str]) -> list[Arrival]:
    """Return the files that a clean load would read, in its order.

    Of identical files the first counts, and the one that is loaded already stands in for it. The same file with other
    options takes the place of its earlier reading.
    """
    known = {(old.key, old.sha256) for old in group.owned}
    chosen: dict[tuple[str, str], Arrival] = {}

    def is_known(arrival: Arrival) -> bool:
        return (arrival.version.key, arrival.version.sha256) in known

    for arrival in (arrival for arrival in group.arrivals if arrival.version.key not in failed):
        identity = arrival.version.sha256, str(arrival.version.asked.get("bbox"))
        if identity in chosen and chosen[identity].version.options != arrival.version.options:
            del chosen[identity]
        if identity not in chosen or (is_known(arrival) and not is_known(chosen[identity])):
            chosen[identity] = arrival
    return list(chosen.values())


def _own(files: Iterable[LoadedFile], version: Version) -> frozenset[int]:
    """Return the loads that hold these files' readings for the same box as a version."""
    box = version.asked.get("bbox")
    return frozenset(file.load_id for file in files if file.is_own and file.options.get("bbox") == box)


def _earlier(group: Group, arrival: Arrival, listed: set[str]) -> frozenset[int]:
    """Return the loads of a file's earlier versions, by a pass or by hand, but for those whose hashes are `listed`."""
    owned = [file for old in group.owned if old.name == arrival.version.name for file in group.files_of(old)]
    files = [*group.ledger.from_path(arrival.file), *owned]
    return _own((file for file in files if file.sha256 not in listed), arrival.version)


def _to_read_again(group: Group, wanted: list[Arrival], going: list[Version]) -> dict[Arrival, str]:
    """Return the files that no load holds as it would be made now, each with the reason where one was made before."""
    known = {old.sha256 for old in group.owned}
    changed = [*going, *(arrival.version for arrival in wanted if arrival.version.sha256 not in known)]
    is_described_anew = any(is_metadata(version.name) for version in changed)
    names = defaultdict(set)
    for old in group.owned:
        names[old.content].add(PurePath(old.name).name)
    reasons = {}
    for arrival in wanted:
        known_as = names[arrival.version.content]
        if not group.holding(arrival.version):
            reasons[arrival] = "it is read otherwise now"
        elif known_as and is_described_anew:
            reasons[arrival] = "the JSON file that describes it has changed"
        # A file's name may name its turbine or node.
        elif known_as and arrival.source.path.name not in known_as and not group.keep_removed:
            reasons[arrival] = "it was renamed"
    return reasons


def _without_file(group: Group, old: Version, present: set[str], broken: set[str]) -> Step:
    """Return what happens to a load whose file, as it was, is not listed."""
    if old.name in broken:
        return Step("keep", old, _BROKEN)
    if is_kept(group, old, present):
        return Step("keep", old, _KEPT)
    if old.name not in present and group.doubt(old):
        return Step("keep", old, _IN_DOUBT)
    # A mask that goes takes with it the loads that it supported, unless their files may be gone.
    loads = frozenset(file.load_id for file in group.files_of(old) if file.is_own or not group.keep_removed)
    return Step("set aside", old, "it is no longer among the project's files", whole=loads)


def is_kept(group: Group, old: Version, present: Collection[str] = ()) -> bool:
    """Tell whether a load stays by `keep_removed`: its file was moved away or overwritten, and not just unlisted."""
    inherited = [arrival.version for heir in group.heirs for arrival in heir.arrivals]
    if not group.keep_removed or any(version.sha256 == old.sha256 for version in inherited):
        return False
    if old.name in present or old.name not in group.on_disk:
        return True
    later = [*inherited, *(other for other in group.owned if other.modified_at > old.modified_at)]
    return any(version.name == old.name for version in later)


def _unlisted(group: Group) -> list[str]:
    """Return a problem for each listing that failed. A single file may have been moved away, if that is allowed."""
    movable = {old.name for old in group.owned} if group.keep_removed else set()
    problems = []
    for listing in group.listings:
        problems += [f"{listing.entry.label}: files: {error}" for error in listing.errors]
        if listing.is_missing and listing.pattern not in movable:
            kept = " Nothing was removed." if group.owned else ""
            problems.append(f"{listing.entry.label}: files: {listing.pattern}: there is no such file or folder.{kept}")
    return problems


def _standing(group: Group, steps: list[Step]) -> list[str]:
    """Return the problems with loads that stay without their files."""
    problems = []
    for step in steps:
        listing = group.doubt(step.version) if step.reason == _IN_DOUBT else None
        if listing and not listing.errors and not listing.is_missing:
            problems.append(
                f"{listing.entry.label}: files: {listing.pattern} matches nothing, so its readings were kept. "
                "Bring the files back, set keep_removed = true, or take the table out of the project to unload them."
            )
    kept = [step.version for step in steps if step.reason == _KEPT]
    if otherwise := [old for old in kept if group.listings and group.is_read_otherwise(old)]:
        problems.append(
            f"{group.listings[0].entry.label}: {_named(group, otherwise)} read with other options, "
            f"{otherwise[0].options}. Put the files back to have them read again, undo the change, or unload them."
        )
    return list(dict.fromkeys(problems))


def _named(group: Group, kept: list[Version]) -> str:
    load_ids = sorted({file.load_id for old in kept for file in group.files_of(old)})
    names = ", ".join(old.name for old in kept[:3]) + ", ..." * (len(kept) > 3)
    loads = f"load{'s' * (len(load_ids) > 1)} {' '.join(map(str, load_ids))}"
    return f"{counted(len(kept), 'kept file')} ({names}; {loads}) {'was' if len(kept) == 1 else 'were'}"


def strays(groups: list[Group]) -> dict[int, str | None]:
    """Find kept files whose `[[load]]` now names another site or dataset.

    Returns, by its place in the list, the problem of each group that has such files. Where the new name holds nothing
    of the kind yet, that group is there too, without a problem, and both wait, so that the history is not split.
    """
    found: dict[int, str | None] = {}
    for index, group in enumerate(groups):
        kept = [old for old in group.owned if not group.listings and is_kept(group, old)]
        patterns, hashes = {old.pattern for old in group.owned}, {old.sha256 for old in group.owned}
        for place, heir in enumerate(groups if kept else []):
            same = [
                listing
                for listing in heir.listings
                if listing in group.heirs
                and (listing.pattern in patterns or any(a.version.sha256 in hashes for a in listing.arrivals))
            ]
            if not same:
                continue
            noun = "site" if group.request.site != heir.request.site else "dataset"
            old, new = (getattr(g.request, noun) or "(none)" for g in (group, heir))
            remedy = "Put the files back to have them read again, undo the change, or unload them."
            if not heir.owned:
                found[place] = None
                remedy = (
                    f"Nothing is loaded for {new} until you run `windetl {noun} {quoted(old)} --rename {quoted(new)}`, "
                    "put the files back, undo the change, or unload them."
                )
            found[index] = f"{same[0].entry.label}: {_named(group, kept)} read for the {noun} {old}. {remedy}"
    return found
