"""`--help`, `--cfg` and `--info`: Hydra prints these in place of a run."""

from probegap.cli.config.arguments import Arguments
from probegap.cli.config.composing import Composer
from probegap.cli.config.sweep import sweep_with_plugins
from probegap.model.errors import InputError


def show(arguments: Arguments) -> None:
    composer = Composer(arguments, shipped_only=False)
    # The plain help has no keys to respell, and should not wait for a second composition.
    plain_help = arguments.wants_help and not arguments.overrides
    composer.show([] if plain_help else _overrides(composer))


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
