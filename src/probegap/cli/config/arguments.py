"""The flags of the command line. They are Hydra's, and mean what they mean there."""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from probegap.model.errors import InputError, shown


@dataclass(frozen=True)
class Arguments:
    words: list[str]
    overrides: list[str]
    multirun: bool
    config_dirs: list[Path]
    config_path: Path | None
    config_name: str | None
    showing: list[str]  # The flags that ask Hydra to show something in place of a run.
    wants_help: bool


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see --help")


def _folder(text: str) -> Path:
    if not (folder := Path(text).expanduser()).is_dir():
        raise argparse.ArgumentTypeError(f"{text}: no such folder")
    return folder.resolve()


def _parser() -> _Parser:
    parser = _Parser(prog="probegap", add_help=False, allow_abbrev=False)
    parser.add_argument("overrides", nargs="*")
    parser.add_argument("--multirun", "-m", action="store_true")
    parser.add_argument("--run", "-r", action="store_true")
    parser.add_argument("--config-dir", "-cd", type=_folder, action="append", default=[])
    parser.add_argument("--config-path", "-cp", type=_folder)
    parser.add_argument("--config-name", "-cn")
    parser.add_argument("--help", "-h", action="store_true")
    parser.add_argument("--hydra-help", action="store_true")
    parser.add_argument("--cfg", "-c", choices=["job", "hydra", "all"])
    parser.add_argument("--resolve", action="store_true")
    parser.add_argument("--package", "-p")
    topics = ["all", "config", "defaults", "defaults-tree", "plugins", "searchpath"]
    parser.add_argument("--info", "-i", nargs="?", const="all", choices=topics)
    return parser


def parse(words: list[str]) -> Arguments:
    flags = _parser().parse_intermixed_args(words)
    wants_help = flags.help or flags.hydra_help
    for word in flags.overrides:
        if "=" not in word and not word.startswith("~") and not wants_help:
            raise InputError(
                f"{shown(word)} is not key=value; quote an argument with spaces, as in "
                "'samples=my file.csv', or see --help"
            )
    showing = [
        f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
        for name in ("help", "hydra_help", "cfg", "resolve", "package", "info")
        if (value := getattr(flags, name))
    ]
    if (flags.resolve or flags.package) and not (flags.cfg or flags.help):
        raise InputError("--resolve and --package go with --cfg, as in --cfg job --resolve")
    overrides = [word for word in flags.overrides if "=" in word or word.startswith("~")]
    return Arguments(
        words,
        overrides,
        flags.multirun,
        flags.config_dir,
        flags.config_path,
        flags.config_name and flags.config_name.removesuffix(".yaml"),
        showing,
        wants_help,
    )
