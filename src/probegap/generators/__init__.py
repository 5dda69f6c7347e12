"""Random families and the paper's constructions. Importing a module registers its generators."""

from probegap.generators import (  # noqa: F401
    constructions,
    continuous,
    correlated,
    families,
    graphs,
    noisy,
)
from probegap.generators.registry import GENERATORS, generate, register_generator

__all__ = ["GENERATORS", "generate", "register_generator"]
