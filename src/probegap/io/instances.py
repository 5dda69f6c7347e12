"""Instance files."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from probegap.io import documents
from probegap.io.text import PathLike, decode, read_bytes, to_json, unchanged_by_reading
from probegap.model import limits
from probegap.model.copies import COPIES, folded
from probegap.model.errors import InputError, located
from probegap.model.instance import TESTS, Instance
from probegap.problems.core.building import build
from probegap.problems.core.registry import PROBLEMS


def from_dict(data: Mapping[str, Any]) -> Instance:
    """An instance from the form that `Instance.to_dict` gives."""
    return build(data)


def load(path: PathLike, *, encoding: str | None = None, **keys: Any) -> Instance:
    """Read a YAML or JSON instance file. Keywords replace the file's problem keys."""
    file = Path(path)
    with located(path):
        if file.suffix.lower() in (".csv", ".tsv", ".xlsx", ".parquet"):
            raise InputError("this is a table, not an instance file; use samples= (from_samples)")
        text, notices = decode(read_bytes(file, limits.INSTANCE_FILE_BYTES), encoding)
        is_json = file.suffix.lower() == ".json" or text.lstrip().startswith('{"')
        data = documents.parse(text, is_json)
        if keys and isinstance(data, dict):
            data = {key: data[key] for key in data if key.strip().lower() not in keys} | keys
        instance = build(data, file.stem)
    return replace(instance, notices=(*notices, *instance.notices))


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


def _as_written(instance: Instance) -> dict[str, Any]:
    data = instance.to_dict()
    may_fold = not instance.scenarios and COPIES not in PROBLEMS[instance.problem].item_keys
    return folded(data, ["items", *[TESTS] * bool(instance.tests)]) if may_fold else data


def to_yaml(instance: Instance) -> str:
    return unchanged_by_reading(
        lambda plain: yaml.dump(
            _as_written(instance), Dumper=_Dumper, sort_keys=False, default_flow_style=None,
            allow_unicode=plain, width=100,
        )
    )  # fmt: skip


def save(instance: Instance, path: PathLike) -> None:
    """Write an instance file: JSON if the name ends in .json, and otherwise YAML."""
    file = Path(path).expanduser()
    is_json = file.suffix.lower() == ".json"
    text = to_json(_as_written(instance)) if is_json else to_yaml(instance)
    file.write_text(text, encoding="utf-8")
