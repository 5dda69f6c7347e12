"""`--help`, `--cfg` and `--info`: Hydra prints these in place of a run."""

from string import Template

from omegaconf import OmegaConf

from probegap.cli.config.arguments import Arguments
from probegap.cli.config.composing import Composer
from probegap.cli.config.shipped import GROUPS
from probegap.cli.config.sweep import sweep_with_plugins
from probegap.model.errors import InputError


def show(arguments: Arguments) -> None:
    composer = Composer(arguments, shipped_only=False)
    if arguments.words in (["--help"], ["-h"]):
        print(_plain_help(composer))
    else:
        composer.show(_overrides(composer))


def _plain_help(composer: Composer) -> str:
    """The same text as Hydra's, in half the time: Hydra also lists all its own groups, unasked."""
    with composer.session():
        config = composer.compose([]).config
        groups = sorted([*GROUPS, "experiment"])
        listing = "".join(f"{group}: {', '.join(composer.options_of(group))}\n" for group in groups)
        own = OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
        template = Template(config.hydra.help.template)
        return template.substitute(APP_CONFIG_GROUPS=listing, CONFIG=OmegaConf.to_yaml(own))


def _overrides(composer: Composer) -> list[str]:
    arguments = composer.arguments
    with composer.session():
        sweep = sweep_with_plugins(composer)[0]
        fixed = [assignment for assignment in sweep.typed if not assignment.is_swept]
        if not arguments.wants_help:
            sweep.check_names()
            if len(fixed) < len(sweep.typed):
                raise InputError(
                    f"{arguments.showing[0]} shows one config; give each key one value"
                )
        return composer.words_for(fixed)
