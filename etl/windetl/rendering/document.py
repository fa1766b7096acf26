"""Writes a report as one strict JSON document."""

from dataclasses import asdict
from datetime import UTC
from pathlib import Path

from windetl.rendering.html import opening_of
from windetl.rendering.run import ReportResult
from windetl.rendering.values import to_json, unit_of
from windetl.version import __version__


def write(result: ReportResult, path: Path) -> None:
    """Write the findings, each table as an array of row objects, and under `queries` what describes each table."""
    document = {
        "report": result.report.kind,
        "title": result.report.title,
        "site": result.site,
        "dataset": result.dataset,
        "generated_at": result.generated_at.replace(microsecond=0, tzinfo=UTC),
        "version": __version__,
        **asdict(opening_of(result)),
        "finding_rows": result.findings,
        "tables": result.tables,
        "queries": {
            name: {
                "description": table.description,
                "units": {column: unit_of(column) for column in table.columns},
                "sql": table.sql,
            }
            for name, table in result.tables.items()
        },
    }
    path.write_text(to_json(document, indent=1) + "\n", encoding="utf-8")
