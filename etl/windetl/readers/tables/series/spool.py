"""Holds a file's rows between reading and storing, on disk once they outgrow memory."""

import tempfile
from collections import defaultdict
from collections.abc import Hashable
from pathlib import Path

import polars as pl

from windetl.errors import WindetlError

MEMORY_BYTES = 256 << 20


class Spool:
    """Frames by key, in the order in which they were put."""

    def __init__(self, label: str) -> None:
        self.label = label
        self._held: defaultdict[Hashable, list[pl.DataFrame]] = defaultdict(list)
        self._written: defaultdict[Hashable, list[Path]] = defaultdict(list)
        self._bytes = 0.0
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._files = 0

    def put(self, key: Hashable, frame: pl.DataFrame) -> None:
        """Add rows to a key."""
        self._held[key].append(frame)
        self._bytes += frame.estimated_size()
        if self._bytes > MEMORY_BYTES:
            self._spill()

    def get(self, key: Hashable, columns: list[str] | None = None) -> pl.DataFrame:
        """Return all the rows of a key."""
        written = [pl.read_ipc(path.read_bytes(), columns=columns) for path in self._written[key]]
        return pl.concat(written + [frame[columns] if columns else frame for frame in self._held[key]])

    def close(self) -> None:
        """Let go of the rows and the files."""
        self._held.clear()
        if self._folder:
            self._folder.cleanup()

    def _spill(self) -> None:
        try:
            self._folder = self._folder or tempfile.TemporaryDirectory(prefix="windetl-")
            for key, frames in self._held.items():
                if frames:
                    self._files += 1
                    path = Path(self._folder.name) / str(self._files)
                    path.write_bytes(pl.concat(frames).write_ipc(None).getbuffer())
                    self._written[key].append(path)
        except OSError as error:
            raise WindetlError(
                f"is large enough to need temporary files, and {tempfile.gettempdir()} cannot take "
                f"them: {error.strerror or error}. Free some space, or set TMPDIR.",
                path=self.label,
            ) from error
        self._held.clear()
        self._bytes = 0
