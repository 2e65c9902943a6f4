"""Writes a study's tables as CSV and as Parquet."""

import csv
import itertools

import pyarrow
from pyarrow import parquet

from spikeloop._files import replacing
from spikeloop.study._analysis import Analysis
from spikeloop.study._columns import TABLES

_BATCH_ROWS = 100_000
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def write_tables(study: Analysis) -> None:
    for table in TABLES:
        schema = study.schema(table)
        rows = study.rows(table)
        with (
            replacing(study.directory / f"{table}.csv") as csv_draft,
            replacing(study.directory / f"{table}.parquet") as parquet_draft,
            csv_draft.open("w", newline="", encoding="utf-8") as file,
            parquet.ParquetWriter(parquet_draft, schema) as columns,
        ):
            lines = csv.writer(file)
            lines.writerow(map(_cell, schema.names))
            while batch := list(itertools.islice(rows, _BATCH_ROWS)):
                lines.writerows(map(_cell, row.values()) for row in batch)
                columns.write_table(pyarrow.Table.from_pylist(batch, schema))


def _cell(value: object) -> object:
    """A spreadsheet would run text that starts like a formula. An apostrophe keeps it text."""
    if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_STARTS):
        return f"'{value}"
    return str(value).lower() if isinstance(value, bool) else value
