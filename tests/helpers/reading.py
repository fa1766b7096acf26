"""Calls the table readers directly, with no warehouse."""

from dataclasses import dataclass

import polars as pl
import pytest

from windetl.errors import WindetlError
from windetl.readers.model import LoadNotes, ReadOptions
from windetl.readers.series_tables import read_scada


@dataclass
class Read:
    series: list
    rows: pl.DataFrame
    load_notes: LoadNotes

    @property
    def assets(self):
        return [spec.asset for spec in self.series]

    @property
    def assumed(self):
        return "\n".join(self.load_notes.assumed)

    def __getitem__(self, column):
        values = self.rows[column]
        return (values.dt.to_string("%F %R") if column == "ts" else values).to_list()


def read(path, reader=read_scada, **options):
    content = reader(path, ReadOptions(**options))
    rows = pl.concat([pl.DataFrame(batch) for batch in content.batches], how="diagonal")
    return Read(content.series, rows, content.load_notes)


def refusal(path, reader=read_scada, **options):
    with pytest.raises(WindetlError) as caught:
        list(getattr(reader(path, ReadOptions(**options)), "batches", ()))
    return str(caught.value)
