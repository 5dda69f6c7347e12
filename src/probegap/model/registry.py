"""A table of named problems, solvers, generators or claims."""

from typing import Generic, TypeVar

from probegap.model.errors import InputError, unknown

Entry = TypeVar("Entry")

# These came after a release, when a plug-in may have had the name. It then keeps it for itself.
LATER_NAMES = (
    "shortest_path", "grid_graph", "layered_graph", "road_graph", "continuous",
    "adaptive_lookahead", "hard_bound", "set_bound", "noisy", "fixed_order",
)  # fmt: skip


class Registry(Generic[Entry]):
    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.entries: dict[str, Entry] = {}
        self._modules: dict[str, str | None] = {}

    def add(self, name: str, entry: Entry, module: str | None) -> None:
        """The module that gave a name may give it again, as a notebook cell run twice does."""
        if name in LATER_NAMES and self.is_built_in(name):
            del self._modules[name]
        if (owner := self._modules.setdefault(name, module)) != module:
            by = "probegap" if self.is_built_in(name) else f"the module {owner}"
            raise InputError(
                f"a {self.kind} named {name!r} is already registered by {by}; choose another name"
            )
        self.entries[name] = entry

    def is_built_in(self, name: str) -> bool:
        return (self._modules.get(name) or "").startswith("probegap.")

    def __getitem__(self, name: object) -> Entry:
        word = str(name).strip()
        for spelling in (word, word.lower()):
            if spelling in self.entries:
                return self.entries[spelling]
        raise unknown(self.kind, name, self.entries)
