"""Result tables on disk.

A Parquet file's metadata holds its own length and SHA-256, taken with zeros in the digest's place.
The length tells a damaged file from one that another program wrote again with the same metadata.
"""

import hashlib
import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow
from pyarrow import parquet

from probegap.io.text import PathLike
from probegap.model.errors import InputError, located

FORMAT = 1
_FORMAT_KEY = b"probegap.format"
_SEAL_KEY, _UNSEALED = "probegap.checksum", b"0" * 12 + b":" + b"0" * 64
_SEAL = re.compile(rb"probegap\.checksum.{1,4}([0-9]{12}):(.{64})", re.DOTALL)
_NEEDED = ("problem", "instance", "n", "budget", "solver", "value", "status", "gap_hard")


def to_parquet(table: pd.DataFrame) -> bytes:
    arrow, buffer = pyarrow.Table.from_pandas(table, preserve_index=False), io.BytesIO()
    metadata = {**arrow.schema.metadata, _FORMAT_KEY: str(FORMAT).encode()}
    arrow = arrow.replace_schema_metadata(metadata)
    with parquet.ParquetWriter(buffer, arrow.schema, compression="zstd") as writer:
        writer.write_table(arrow)
        writer.add_key_value_metadata({_SEAL_KEY: _UNSEALED})
    before, _, after = buffer.getvalue().rpartition(_UNSEALED)
    return before + _seal(before, after) + after


def _seal(before: bytes, after: bytes) -> bytes:
    unsealed = before + _UNSEALED + after
    return f"{len(unsealed):012}:{hashlib.sha256(unsealed).hexdigest()}".encode()


def _is_damaged(data: bytes) -> bool:
    """A table of an earlier release has no checksum, and passes."""
    found = _SEAL.match(data, max(0, data.rfind(_SEAL_KEY.encode())))
    if not found or int(found[1]) != len(data):
        return False
    start, end = found.start(1), found.end(2)
    return data[start:end] != _seal(data[:start], data[end:])


def to_csv(table: pd.DataFrame) -> bytes:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    safe = table.copy()
    for name in map(str, safe.select_dtypes("str").columns):
        safe[name] = safe[name].str.replace(r"^([=+\-@\t\r])", r"'\1", regex=True)
    # Most numbers stand in several columns, and writing one out is the slow part.
    if floats := list(safe.select_dtypes("float64").columns):
        bits = np.ascontiguousarray(safe[floats].to_numpy()).view(np.int64)
        places, distinct = pd.factorize(bits.ravel())
        written = [repr(x) if x == x else "" for x in distinct.view(float).tolist()]
        cells = np.array(written, object)[places].reshape(bits.shape)
        safe[floats] = pd.DataFrame(cells, safe.index, floats, dtype=object)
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
            data = file.read_bytes()
        except FileNotFoundError:
            raise InputError("no such file; run a sweep with this folder as out= first") from None
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror}") from None
        if _is_damaged(data):
            raise InputError("the table is damaged, as its checksum shows; run its sweep again")
        try:
            arrow = parquet.read_table(io.BytesIO(data))
            arrow.validate(full=True)
            version = int((arrow.schema.metadata or {}).get(_FORMAT_KEY, FORMAT))
            table = arrow.to_pandas()
        except Exception:  # Damage without a checksum shows in many ways.
            raise InputError("not a readable results table; run its sweep again") from None
        if version > FORMAT:
            raise InputError(f"format {version} is newer than this probegap reads; upgrade it")
        if absent := [name for name in _NEEDED if name not in table.columns]:
            raise InputError(f"not a results table: it has no column {absent[0]!r}")
    return table
