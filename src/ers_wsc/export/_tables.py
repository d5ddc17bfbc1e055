"""Write Parquet and CSV tables, with a row for each cell, in tape order."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from ers_wsc._fields import GRID, Array
from ers_wsc._index import DUPLICATE, ProductIndex
from ers_wsc._variables.columns import (
    TABLE_COLUMNS,
    table_columns,
    table_names,
    with_wrapped_longitudes,
)
from ers_wsc._variables.definitions import VARIABLES
from ers_wsc._variables.readers import AmbiguityRemoval, Listed
from ers_wsc.export._batch import Batch, Provenance, Writer, run_in_background

# Dictionary encoding makes these columns slower to write and no smaller, because their values
# either seldom repeat or repeat in long runs.
_PLAIN = re.compile(r"latitude|longitude|sigma0_.*|product|cell|node_number")

_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# These patterns match text that a spreadsheet would read as a formula, number, date or boolean.
_NUMBER_OR_DATE = rf"(?=.*\d)(?:[\d\s.,:/%$()+e-]|(?:{_MONTH})[a-z]*+)++"
_NOT_TEXT = re.compile(rf"(?i)\s*(?:[=+\-@']|(?:true|false|{_NUMBER_OR_DATE})$)")


class _TableWriter(Writer):
    batch_size = 512

    def __init__(self, variables: Sequence[str] | None, *, wrap_longitude: bool) -> None:
        super().__init__(variables, wrap_longitude=wrap_longitude)
        if variables is not None:
            variables = (*variables, "source")
        self._names = table_names(variables)
        self._decoded = 0

    def decode(self, index: ProductIndex, first_tape: int) -> Batch:
        columns = table_columns(index, self._names, self._decoded)
        self._decoded += len(index)
        self.note_positions(index, columns["latitude"], columns["longitude"])
        if self.wrap_longitude:
            columns = with_wrapped_longitudes(columns)
        return {n: np.broadcast_to(a, (len(index), *a.shape[1:])) for n, a in columns.items()}


class ParquetWriter(_TableWriter):
    def write(self, path: Path, batches: Iterator[Batch], provenance: Provenance) -> None:
        tables = map(_table, batches)
        first = next(tables)
        options = {
            "compression": "zstd",
            "use_dictionary": [name for name in first.column_names if not _PLAIN.fullmatch(name)],
        }
        schema = first.schema.with_metadata(provenance)
        # The file is opened here, because pyarrow mistakes some paths for URIs.
        with path.open("wb") as file, pa.parquet.ParquetWriter(file, schema, **options) as writer:
            run_in_background(itertools.chain([first], tables), lambda _, t: writer.write_table(t))
            writer.add_key_value_metadata(
                {name: str(value) for name, value in self.coverage.attributes().items()}
            )


class CsvWriter(_TableWriter):
    def __init__(self, variables: Sequence[str] | None, *, wrap_longitude: bool) -> None:
        if variables is None:  # As text, the rows' times would add a tenth to the file.
            variables = [name for name in TABLE_COLUMNS if name != "row_time"]
        super().__init__(variables, wrap_longitude=wrap_longitude)

    def write(self, path: Path, batches: Iterator[Batch], provenance: Provenance) -> None:
        tables = (_table(_as_csv(batch, provenance)) for batch in batches)
        first = next(tables)
        with path.open("wb") as file, pa.csv.CSVWriter(file, first.schema) as writer:
            run_in_background(itertools.chain([first], tables), lambda _, t: writer.write_table(t))


def _as_csv(batch: Batch, provenance: Provenance) -> Batch:
    result = {}
    for name, values in batch.items():
        if values.dtype.kind == "M":
            texts = np.datetime_as_string(values, timezone="UTC").astype(object)
            texts[np.isnat(values)] = None
            values = texts
        elif values.dtype == object:
            values = np.asarray(np.frompyfunc(_spreadsheet_text, 1, 1)(values))
        result[name] = values
        # CSV has no metadata, and most readers fail on comment lines, so the versions are columns.
        # Existing files have them directly after `source`.
        if name == "source":
            for key in ("ers_wsc_version", "ers_wsc_layout_version"):
                result[key] = np.full(values.shape, provenance[key], object)
    return result


def _spreadsheet_text(text: str | None) -> str | None:
    """Put an apostrophe before text that a spreadsheet would not read as text."""
    return f"'{text}" if text and _NOT_TEXT.match(text) else text


def _table(batch: Batch) -> pa.Table:
    return pa.Table.from_arrays([_column(*item) for item in batch.items()], list(batch))


def _column(name: str, values: Array) -> pa.Array:
    """Make a column with a value for each cell. None, NaN and NaT become null."""
    if name == DUPLICATE:
        values = values[:, :, np.newaxis]  # All cells of a row have the row's flag.
    if values.dtype == object:
        texts = values.ravel().tolist()
        distinct = dict.fromkeys(text for text in texts if text is not None)
        codes = {text: code for code, text in enumerate(distinct)}
        indices = np.array([codes.get(text, -1) for text in texts], np.int32).reshape(values.shape)
        return pa.DictionaryArray.from_arrays(
            _numbers(indices, indices < 0), _strings(codes), safe=False
        )
    is_missing = np.isnan(values) if values.dtype.kind in "fM" else np.False_
    if name in VARIABLES and isinstance(VARIABLES[name].reader, Listed | AmbiguityRemoval):
        # These integers are floats only so that they can be NaN, and a table has null instead.
        values = np.where(is_missing, 0, values).astype(np.int32)
    return _numbers(values, is_missing)


# The next two functions replace `pa.array`, which is slower and imports pandas.
def _numbers(values: Array, is_missing: Array | np.bool_) -> pa.Array:
    shape = (len(values), *GRID)
    validity = None
    if is_missing.any():
        validity = pa.py_buffer(np.packbits(np.broadcast_to(~is_missing, shape), bitorder="little"))
    is_time = values.dtype.kind == "M"
    kind = pa.timestamp("ms", "UTC") if is_time else pa.from_numpy_dtype(values.dtype)
    cells = np.broadcast_to(values, shape).ravel()
    return pa.Array.from_buffers(kind, cells.size, [validity, pa.py_buffer(cells.view(np.uint8))])


def _strings(texts: Iterable[str]) -> pa.Array:
    encoded = [text.encode() for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(encoded), buffers)
