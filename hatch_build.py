"""Puts an empty warehouse into the wheel. Copying it takes milliseconds, and making its views over a second."""

import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class EmptyWarehouse(BuildHookInterface):
    """Builds the file with the package's own code. An editable install goes without: its SQL may change."""

    folder: str | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Make the file before the wheel is packed."""
        if version == "editable":
            return
        sys.path.insert(0, str(Path(self.root) / "etl"))
        from windetl.database.connect import connect

        self.folder = tempfile.mkdtemp()
        path = Path(self.folder) / "empty.duckdb"
        with connect(path, write=True, create=True):
            build_data["force_include"][str(path)] = "windetl/data/warehouse/empty.duckdb"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        """Remove it afterwards."""
        if self.folder:
            shutil.rmtree(self.folder)
