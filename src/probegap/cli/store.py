"""Finished rows, one small file for each unit of work.

A unit's key covers the code, the settings and the input's contents, so a file is never stale. It
is a cache: one that cannot be read counts as absent.
"""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from probegap.cli.folder import write_atomically
from probegap.cli.jobs import Step

Record = dict[Step, dict[str, Any]]


@dataclass(frozen=True)
class Store:
    root: Path

    def _file(self, key: str) -> Path:
        return self.root / "cases" / key[:2] / f"{key}.json"

    def load(self, key: str) -> Record:
        try:
            return {
                Step(row["budget"], row["solver"]): row
                for row in json.loads(self._file(key).read_bytes())
            }
        except (OSError, ValueError, KeyError, TypeError):
            return {}

    def reusable(self, key: str) -> Record:
        """A failure is tried again, and so is a row that another machine's memory might allow."""
        return {
            step: row
            for step, row in self.load(key).items()
            if row["status"] == "ok"
            or (row["status"] == "skipped" and "memory_limit" not in row["detail"])
        }

    def save(self, key: str, record: Record) -> None:
        write_atomically(self._file(key), json.dumps(list(record.values())).encode(), self.root)
