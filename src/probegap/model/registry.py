"""A table of named plug-ins."""

from typing import Generic, TypeVar

from probegap.model.errors import InputError, unknown

Entry = TypeVar("Entry")


class Registry(Generic[Entry]):
    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.entries: dict[str, Entry] = {}

    def add(self, name: str, entry: Entry) -> None:
        if name in self.entries:
            raise InputError(f"a {self.kind} named {name!r} is already registered")
        self.entries[name] = entry

    def __getitem__(self, name: object) -> Entry:
        word = str(name).strip()
        for spelling in (word, word.lower()):
            if spelling in self.entries:
                return self.entries[spelling]
        raise unknown(self.kind, name, self.entries)
