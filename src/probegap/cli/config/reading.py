"""The steps from a command line to a request."""

import sys
from typing import Any

from omegaconf import DictConfig

from probegap.cli.config.arguments import Arguments
from probegap.cli.config.composing import Composer, resolved
from probegap.cli.config.request import NEVER_SWEPT, Request
from probegap.cli.config.sweep import sweep_with_plugins

HYDRA_KEYS = ("launcher._target_", "launcher.n_jobs", "output_subdir", "job.env_set")


def read_request(arguments: Arguments, shipped_only: bool = False) -> Request:
    """With `shipped_only`, the user's experiments do not hide ours."""
    composer = Composer(arguments, shipped_only)
    with composer.session():
        sweep, names = sweep_with_plugins(composer)
        sweep.check_names()
        sweep.resolve()
        config = sweep.first_config()
        request = Request(arguments, sweep, names, config, _hydra_keys(config))
    for key in NEVER_SWEPT:
        request.single(key)
    return request


def _hydra_keys(config: DictConfig) -> dict[str, Any]:
    """Hydra's settings that we act on. Those that would be ignored get a notice."""
    sweeper = resolved(config, "hydra.sweeper._target_")
    for unused, is_set in (
        ("hydra.callbacks", bool(config.hydra.callbacks)),
        ("hydra/sweeper", not str(sweeper).endswith("BasicSweeper")),
    ):
        if is_set:
            print(f"Notice: {unused} has no effect, since a sweep is one job.", file=sys.stderr)
    return {key: resolved(config, f"hydra.{key}") for key in HYDRA_KEYS}
