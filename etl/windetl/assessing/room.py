"""Lists the files of a data room: its folders, the archives that hold several kinds, and which files are copies."""

import filecmp
import hashlib
import os
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from windetl.assessing.identify import identify
from windetl.assessing.verdict import Verdict
from windetl.errors import WindetlError
from windetl.files import scratch_beside
from windetl.loading.sources import list_files, printable
from windetl.readers.tables.container.members import open_members
from windetl.readers.tables.layout.sheets import workbook_grids

# What browsers and transfer tools call a file that they have not finished, and what systems leave behind.
_UNFINISHED = re.compile(r"(\.(part|partial|filepart|crdownload|tmp)|~)$", re.I)
_LITTER = re.compile(r"(^|/)(__MACOSX/|thumbs\.db$|desktop\.ini$)", re.I)


@dataclass
class File:
    """`name` is what the user calls it: its way from the folder that was given."""

    path: Path
    name: str
    verdict: Verdict


def list_room(paths: Iterable[str | Path], is_own: Callable[[Path], bool]) -> tuple[dict[Path, str], list[File]]:
    """Return the name of each file but windetl's own, and the places that could not be read."""
    names: dict[Path, str] = {}
    unread = []
    for given in (Path(path).expanduser() for path in paths):
        files, errors = list_files(given)
        if not files:
            raise (
                errors[0]
                if errors
                else WindetlError("holds no files." if given.is_dir() else "there is no such file.", path=given)
            )
        unread += [File(Path(e.path or ""), printable(str(e.path)), Verdict("unreadable", e.reason)) for e in errors]
        for file in sorted(files):
            # The folder is resolved and the name kept, since a turbine may be named by a link.
            path = file.parent.resolve() / file.name
            if not _LITTER.search(file.as_posix()) and not is_own(path):
                names.setdefault(path, printable((file.relative_to(given) if given.is_dir() else file).as_posix()))
    if not names and not unread:
        raise WindetlError("There is no file to assess: those that were named are windetl's own outputs.")
    return names, unread


def judge_room(
    names: dict[Path, str], known: dict[Path, Verdict], unpacked: Path, tell: Callable[[str], None]
) -> list[File]:
    """Judge each file that is not `known` already. An archive of several kinds is followed by its files."""
    files: list[File] = []
    copies = _Copies(known)
    # Of equal files the one that is kept is the least nested, with the shortest name: `T01.csv`, not `T01 (2).csv`.
    waiting = sorted(names.items(), key=lambda item: (len(item[0].parts), len(item[0].name), item[0]))
    for number, (path, name) in enumerate(waiting, 1):
        if number % 200 == 0:
            tell(f"Looked at {number:,} of {len(waiting):,} files.")
        if path in known:
            verdict = known[path]
        elif _UNFINISHED.search(path.name):
            verdict = Verdict("foreign", "It is named as an unfinished or temporary file is.")
        elif original := copies.original(path):
            verdict = Verdict("copy", f"It is a copy of {names.get(original, printable(original.name))}.")
        else:
            verdict = identify(path)
            # The name of a copy may settle what this one's leaves in doubt.
            if verdict.state != "doubtful":
                copies.note(path)
        if verdict.state == "archive":
            try:
                inner = {member: f"{name}/{within}" for member, within in _unpack(path, unpacked, name)}
            except WindetlError as error:
                verdict = Verdict("unreadable", error.reason)
            else:
                names = names | inner
                waiting += inner.items()
        files.append(File(path, name, verdict))
    return sorted(files, key=lambda file: file.name)


class _Copies:
    """Finds equal files. Only those of one size are read."""

    def __init__(self, first: Collection[Path]) -> None:
        self.by_size: defaultdict[int, list[Path]] = defaultdict(list)
        self.hashes: dict[Path, bytes] = {}
        for path in first:
            self.note(path)

    def note(self, path: Path) -> None:
        """Make a file the original of its copies."""
        with suppress(OSError):
            self.by_size[path.stat().st_size].append(path)

    def original(self, path: Path) -> Path | None:
        """Return the noted file that has the same bytes."""
        try:
            size = path.stat().st_size
            return next((other for other in self.by_size[size] if size and self._hash(other) == self._hash(path)), None)
        except OSError:
            return None

    def _hash(self, path: Path) -> bytes:
        if path not in self.hashes:
            with path.open("rb") as file:
                self.hashes[path] = hashlib.file_digest(file, "sha256").digest()
        return self.hashes[path]


def _unpack(path: Path, unpacked: Path, name: str) -> Iterator[tuple[Path, str]]:
    """Write the files of an archive, or the sheets of a workbook as CSV. Yield each, and its name within."""
    # Two archives may have one name. The last folder has the archive's own, which may be a turbine's.
    folder = unpacked / hashlib.sha256(name.encode()).hexdigest()[:6] / _safe(path.stem)
    written: set[Path] = set()
    with open_members(path) as members:
        for member in members:
            if len(members) == 1 and member.form == "workbook":
                for title, grid in workbook_grids(member):
                    with _writing(_free(folder / f"{_safe(title)}.csv", written), path) as (target, scratch):
                        grid.write_csv(scratch, include_header=False)
                    yield target, title
                continue
            parts = member.name.parts[len(path.absolute().parts) :] or (member.name.name,)
            with (
                _writing(_free(folder.joinpath(*map(_safe, parts)), written), path) as (target, scratch),
                scratch.open("wb") as file,
            ):
                file.writelines(member.pieces())
            yield target, printable("/".join(parts))


def _safe(part: str) -> str:
    """Return a name that stays within its folder on any system."""
    return re.sub(r'[<>:"/\\|?*\x00-\x1f]|^\.|\.$', "_", printable(part))[-120:] or "_"


def _free(target: Path, written: set[Path]) -> Path:
    """Return a path that has not been written yet. `a.csv` and `a.csv.gz` unpack to one name."""
    while target in written:
        target = target.parent / "_" / target.name
    written.add(target)
    return target


@contextmanager
def _writing(target: Path, archive: Path) -> Iterator[tuple[Path, Path]]:
    """Replace a file only if it changed, and give it the archive's time, which decides who wins an overlap."""
    with scratch_beside(target) as scratch:
        yield target, scratch
        if not target.exists() or not filecmp.cmp(scratch, target, shallow=False):
            os.utime(scratch, ns=(archive.stat().st_atime_ns, archive.stat().st_mtime_ns))
            scratch.replace(target)
