"""The config files that come with probegap."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

GROUPS = ("generator", "problem", "solvers")


def shipped(name: str) -> Path:
    """A folder such as `conf`: inside the package once installed, and beside `src` in a clone."""
    package = Path(__file__).resolve().parents[2]
    return package / name if (package / name).is_dir() else package.parents[1] / name


@cache
def primary_config() -> dict[str, Any]:
    return yaml.safe_load((shipped("conf") / "config.yaml").read_text(encoding="utf-8"))


@cache
def settings() -> dict[str, Any]:
    """The top-level keys with their defaults. The groups are among them, with no option chosen."""
    own = {key: value for key, value in primary_config().items() if key != "defaults"}
    return own | dict.fromkeys(GROUPS)


# These came after the first release. A plug-in or an experiment may have its own by such a name.
LATER_KEYS = (
    "row_column", "price", "limits", "baseline", "suite", "header", "signals", "context", "hidden",
)  # fmt: skip
