"""`run.json`: what a report needs to know about a run, beside its table."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from probegap.io.results import FORMAT
from probegap.model.errors import InputError


def read_run(folder: Path, table: pd.DataFrame) -> dict[str, Any]:
    try:
        about = dict(json.loads((folder / "run.json").read_bytes()))
    except (OSError, ValueError, TypeError):
        about = {"notices": ["run.json is missing or damaged, so the command is unknown."]}
    if (version := about.get("format", FORMAT)) > FORMAT:
        raise InputError(
            f"run.json: format {version} is newer than this probegap reads; upgrade it"
        )
    return about if "caveats" in about else _with_caveats(about, table)


def _with_caveats(about: dict[str, Any], table: pd.DataFrame) -> dict[str, Any]:
    """Migrate a run that stored its caveats only as words, whose wording can no longer change."""

    def notes_after(start: str, texts: list[str]) -> list[str]:
        notes = dict.fromkeys(note for text in texts for note in text.split("; "))
        return [note.removeprefix(start) for note in notes if note.startswith(start)]

    texts = list(table.detail[table.status == "ok"].dropna().unique())
    if uncut := (about.get("insights") or {}).get("uncut"):
        uncut["approximation"] = "".join(notes_after("approximation: ", [uncut["note"]]))
    caveats = {
        "cut": [f"on samples cut{rest}" for rest in notes_after("on samples cut", texts)],
        "approximation": notes_after("approximation: ", texts),
        "missed_precision": [f"precision {rest}" for rest in notes_after("precision ", texts)],
    }
    return about | {"caveats": caveats}
