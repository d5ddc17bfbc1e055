"""Write Parquet and CSV: a row for each cell, in tape order."""

import itertools
import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from ers_wsc._issues import printable
from ers_wsc._model import GRID, flat_beams, station_names, volume_ids, wind_components
from ers_wsc.export._batch import Batch, Provenance

_CELLS = math.prod(GRID)
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NUMBER_OR_DATE = rf"(?=.*\d)(?:[\d\s.,:/%$()+e-]|(?:{_MONTH})[a-z]*+)++"
_NOT_TEXT = re.compile(rf"(?i)\s*(?:[=+\-@']|(?:true|false|{_NUMBER_OR_DATE})$)")


def write_parquet(path: Path, batches: Iterator[Batch], provenance: Provenance) -> None:
    tables = (_table(batch, printable).replace_schema_metadata(provenance) for batch in batches)
    _write(tables, lambda schema: pa.parquet.ParquetWriter(path, schema, compression="zstd"))


def write_csv(path: Path, batches: Iterator[Batch], provenance: Provenance) -> None:
    def table(batch: Batch) -> pa.Table:
        result = _table(batch, _spreadsheet_text)
        times = batch.stack.read("time")["time"]
        texts = np.where(np.isnat(times), None, np.datetime_as_string(times, timezone="UTC"))  # type: ignore[call-overload]
        result = result.set_column(
            result.column_names.index("time"), "time", _for_each_cell(texts.tolist())
        )
        # CSV has no metadata, and comment lines trip most readers.
        for name in ("ers_wsc_version", "ers_wsc_layout_version"):
            result = result.append_column(name, _for_each_cell([provenance[name]] * len(times)))
        return result

    _write(map(table, batches), lambda schema: pa.csv.CSVWriter(path, schema))


def _write(tables: Iterator[pa.Table], new_writer: Callable[[pa.Schema], Any]) -> None:
    first = next(tables)
    with new_writer(first.schema) as writer:
        for table in itertools.chain([first], tables):
            writer.write_table(table)


def _table(batch: Batch, safe: Callable[[str], str]) -> pa.Table:
    stack, count = batch.stack, len(batch.stack)
    arrays = stack.read()
    product, row, cell = np.indices((count, *GRID), np.int32).reshape(3, -1)
    columns = {
        "product": product + batch.first_product,
        "row": row,
        "cell": cell,
        "time": pa.array(arrays.pop("time").repeat(_CELLS), pa.timestamp("ms", "UTC")),
    }
    winds = wind_components(arrays["wind_speed"], arrays["wind_direction"])
    arrays["eastward_wind"], arrays["northward_wind"] = winds
    for name, values in flat_beams(arrays, beam_axis=1).items():
        columns[name] = pa.array(values.ravel(), from_pandas=True)  # NaN becomes null
    columns["station"] = _for_each_cell(station_names(stack))
    columns["volume_id"] = _for_each_cell([text and safe(text) for text in volume_ids(stack)])
    columns["source"] = _for_each_cell(
        [safe(stack.tapes[index].name) for index in stack.tape_index]
    )
    return pa.table(columns)


def _for_each_cell(texts: list[str | None]) -> pa.Array:
    return (
        pa.array(texts, pa.string()).dictionary_encode().take(np.arange(len(texts)).repeat(_CELLS))
    )


def _spreadsheet_text(text: str) -> str:
    text = printable(text)
    return f"'{text}" if _NOT_TEXT.match(text) else text
