"""Columns that come with types: a DataFrame's, Parquet's, and lists of Python values."""

import contextlib
import datetime
import io
import json
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute as pc

from probegap.io.tables.table import TEXT, Column, Table, cause_of
from probegap.model import limits
from probegap.model.errors import InputError

_PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}
_NOT_ARROW = (pa.ArrowException, OverflowError, TypeError, ValueError)


def from_frame(frame: pd.DataFrame) -> Table:
    limits.within(frame.size, limits.SAMPLE_CELLS, "cells")
    columns, names = [], [_text(name) for name in frame.columns]
    for level, name in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        own = _index_name(name, level)
        if own not in names and (name is not None or labels.dtype.kind not in "fiu"):
            columns += [replace(c, is_index=True) for c in columns_of(own, pd.Series(labels))]
    for name, (_, values) in zip(names, frame.items(), strict=True):
        columns += columns_of(name, values)
    return Table(columns, np.arange(1, len(frame) + 1))


def _index_name(name: Any, level: int) -> str:
    return _text(name) if name is not None else f"level_{level}" if level else "index"


def from_parquet(data: bytes) -> Table:
    from pyarrow import parquet

    try:
        file = parquet.ParquetFile(io.BytesIO(data))
        about = file.metadata
        limits.within(about.num_rows * about.num_columns, limits.SAMPLE_CELLS, "cells")
        size = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
        limits.within(size, limits.SAMPLES_FILE_BYTES, "bytes in the unpacked file")
        arrow, columns = file.read(), list[Column]()
        index = _index_columns(arrow.schema)
        for name, cells in zip(arrow.column_names, arrow.columns, strict=True):
            if name not in index:
                columns += _from_arrow(name.strip(), cells)
            elif not name.startswith("__index_level_"):
                columns += [replace(c, is_index=True) for c in _from_arrow(name.strip(), cells)]
            else:
                labels = _from_arrow(_index_name(None, index.index(name)), cells)
                columns += [replace(c, is_index=True) for c in labels if c.is_text]
    except InputError:
        raise
    except (*_NOT_ARROW, OSError) as error:
        raise InputError(f"not a readable Parquet file: {cause_of(error)}") from None
    columns.sort(key=lambda column: not column.is_index)
    return Table(columns, np.arange(1, arrow.num_rows + 1))


def _index_columns(schema: pa.Schema) -> list[Any]:
    """Only this is taken from pandas' metadata, which other writers may leave in any state."""
    try:
        return list(json.loads(schema.metadata[b"pandas"])["index_columns"])
    except (TypeError, ValueError, KeyError, RecursionError):
        return []


def columns_of(name: str, values: pd.Series | list[Any]) -> list[Column]:
    """One column, or several where the cells have fields."""
    if isinstance(values, pd.Series) and isinstance(values.dtype, pd.SparseDtype):
        values = values.sparse.to_dense()  # type: ignore[attr-defined]
    # Arrow would take a number among dates or durations for one of them, and True for 1.
    is_untyped = isinstance(values, list) or values.dtype == object
    kinds = set(map(type, values)) - {type(None)} if is_untyped else set()
    if len(kinds) < 2 or kinds == {int, float}:
        with contextlib.suppress(*_NOT_ARROW), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return list(_from_arrow(name, pa.array(values, from_pandas=True)))
    return [Column(name, pa.array(map(_text, values), TEXT))]


def _from_arrow(name: str, cells: pa.Array | pa.ChunkedArray) -> Iterator[Column]:
    kind = cells.type
    if pa.types.is_string(kind) or pa.types.is_string_view(kind):
        cells, kind = cells.cast(TEXT), TEXT
    if isinstance(cells, pa.ChunkedArray):
        cells = cells.combine_chunks()
    if pa.types.is_dictionary(kind):
        yield from _from_arrow(name, cells.dictionary_decode())
    elif pa.types.is_struct(kind):
        for part, own in zip(kind, cells.flatten(), strict=True):
            yield from _from_arrow(f"{name}.{part.name}", own)
    elif pa.types.is_duration(kind):
        ticks = cells.cast(pa.int64()).cast(pa.float64(), safe=False)
        yield Column(name, pc.divide(ticks, _PER_SECOND[kind.unit]), unit="s")
    elif pa.types.is_integer(kind) or pa.types.is_floating(kind):
        yield Column(name, cells.cast(pa.float32()) if pa.types.is_float16(kind) else cells)
    else:
        yield Column(name, pc.utf8_trim_whitespace(_as_text(cells).fill_null("")))


def _as_text(cells: pa.Array) -> pa.Array:
    if pa.types.is_boolean(cells.type):
        return pc.if_else(cells, "True", "False").cast(TEXT)
    if pa.types.is_timestamp(cells.type):
        cells = cells.cast(pa.timestamp(cells.type.unit))  # Its time zone may be unknown here.
    if not isinstance(cells.type, pa.BaseExtensionType):
        with contextlib.suppress(pa.ArrowException):
            texts = cells.cast(TEXT)
            texts.validate(full=True)
            return texts
    elif hasattr(cells.type, "to_pandas_dtype") and "pandas" in cells.type.extension_name:
        return pa.array(map(_text, cells.to_pandas()), TEXT)
    return pa.array(map(_text, cells.to_pylist()), TEXT)


def _entries(value: Any, levels: int) -> Any:
    """The same nesting, with text at its ends."""
    if not isinstance(value, list | set | frozenset | np.ndarray | dict):
        return _text(value)
    if not levels:
        return "[...]"
    if isinstance(value, dict):
        return {str(key): _entries(entry, levels - 1) for key, entry in value.items()}
    listed = np.atleast_1d(value) if isinstance(value, np.ndarray) else value
    entries = [_entries(entry, levels - 1) for entry in listed]
    return sorted(entries, key=str) if isinstance(value, set | frozenset) else entries


def _text(value: Any) -> str:
    if isinstance(value, bytes):
        try:
            return value.decode().strip()
        except UnicodeDecodeError:
            text = value.decode("latin-1")
            return text.strip() if text.isprintable() else value.hex()
    if isinstance(value, list | set | frozenset | np.ndarray):
        return json.dumps(_entries(value, limits.NESTING), ensure_ascii=False)
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, float | np.floating) and np.isnan(value):
        return ""
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(seconds=1)!r} s"
    return str(value).strip().encode(errors="replace").decode()
