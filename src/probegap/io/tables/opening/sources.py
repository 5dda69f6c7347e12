"""Step 1: open the source. Text and workbooks give a grid; the rest already have named columns."""

import os
import re
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from probegap.io.tables.opening import arff, delimited, records, typed, workbook
from probegap.io.tables.opening.unpacking import unpacked
from probegap.io.tables.options import Options
from probegap.io.tables.table import Grid, Table
from probegap.io.text import PathLike, decode, read_bytes
from probegap.model import limits
from probegap.model.errors import InputError

Source: TypeAlias = PathLike | pd.DataFrame
_JSON_START = re.compile(r'\s*(\{\s*"|\[\s*[\[{])')
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": "old and encrypted Excel files are not read; save it as .xlsx or .csv",
    b"ARROW1\x00": "Arrow and Feather files are not read; save it as Parquet",
    b"SQLite format 3\x00": "SQLite databases are not read; export the table as .csv",
    b"\x89HDF\r\n": "HDF5 files are not read; save the table as Parquet or .csv",
    b"7z\xbc\xaf": "7z archives are not read; unpack it first",
    b"Rar!\x1a": "RAR archives are not read; unpack it first",
}


def opened(source: Source, options: Options) -> tuple[Grid | Table, list[str]]:
    """The contents, and any notices."""
    if isinstance(source, pd.DataFrame):
        return typed.from_frame(source), []
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"give a path or a DataFrame, not a {type(source).__name__}")
    data, name = unpacked(read_bytes(source, limits.SAMPLES_FILE_BYTES), Path(source).name)
    suffix = Path(name).suffix.lower()
    if data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\x00" in data):
        return typed.from_parquet(data), []
    if data.startswith(b"PK\x03\x04"):
        return workbook.grid_of(data, options.sheet), []
    for mark, cause in _NOT_READ.items():
        if data.startswith(mark):
            raise InputError(cause)
    if suffix in (".yaml", ".yml"):
        raise InputError(records.IS_AN_INSTANCE)
    text, notices = decode(data, options.encoding)
    if text.startswith("```"):  # Copied from a page of Markdown.
        text = re.sub(r"(?m)^```\w* *$", "", text)
    if arff.START.match(text):
        return arff.table_of(text), notices
    if suffix in (".json", ".jsonl", ".ndjson") or _JSON_START.match(text):
        return records.table_of(text), notices
    return delimited.grid_of(text, options.delimiter), notices
