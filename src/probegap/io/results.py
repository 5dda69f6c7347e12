"""Result tables on disk."""

import io
from pathlib import Path

import pandas as pd
import pyarrow
from pyarrow import parquet

from probegap.io.text import PathLike
from probegap.model.errors import InputError, located

FORMAT = 1
_FORMAT_KEY = b"probegap.format"
_NEEDED = ("problem", "instance", "n", "budget", "solver", "value", "status", "gap_hard")


def to_parquet(table: pd.DataFrame) -> bytes:
    arrow, buffer = pyarrow.Table.from_pandas(table, preserve_index=False), io.BytesIO()
    metadata = {**arrow.schema.metadata, _FORMAT_KEY: str(FORMAT).encode()}
    parquet.write_table(arrow.replace_schema_metadata(metadata), buffer, compression="zstd")
    return buffer.getvalue()


def to_csv(table: pd.DataFrame) -> bytes:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    safe = table.copy()
    for name in safe.select_dtypes("str"):
        safe[name] = safe[name].str.replace(r"^([=+\-@\t\r])", r"'\1", regex=True)
    text = safe.to_csv(index=False, lineterminator="\n")
    # Excel takes a file without the mark for the local code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def read_results(path: PathLike) -> pd.DataFrame:
    """The table of a run or sweep, from its folder or from its results.parquet."""
    file = Path(path).expanduser()
    file = file / "results.parquet" if file.is_dir() else file
    file = file.with_suffix(".parquet") if file.suffix == ".csv" else file
    with located(file):
        try:
            arrow = parquet.read_table(io.BytesIO(file.read_bytes()))
        except FileNotFoundError:
            raise InputError("no such file; run a sweep with this folder as out= first") from None
        except (pyarrow.ArrowException, OSError):
            raise InputError("not a readable results table; run its sweep again") from None
        version = int((arrow.schema.metadata or {}).get(_FORMAT_KEY, FORMAT))
        if version > FORMAT:
            raise InputError(f"format {version} is newer than this probegap reads; upgrade it")
        if absent := [name for name in _NEEDED if name not in arrow.column_names]:
            raise InputError(f"not a results table: it has no column {absent[0]!r}")
    return arrow.to_pandas()
