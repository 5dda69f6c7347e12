"""The expected ways for work to end without a value."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The user's file, option or argument is wrong. The message names the place and the cause."""


class Skipped(Exception):
    """A solver does not apply, or is predicted not to fit. The message says what to change."""


class NeedsMoreMemory(Skipped):
    """Unlike other skips, this one may not happen on another machine."""


class BrokenPromise(Exception):
    """A plug-in gave something that its interface rules out, so no value can rest on it."""


class Overrun(Exception):
    """A solver really ran past its time limit."""


def shown(value: object, width: int = 60) -> str:
    """A user's value, quoted and short enough for a one-line message."""
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= width else text[: width - 3] + "..."


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a mistyped name, with the nearest right one."""
    choices = list(known)
    close = difflib.get_close_matches(str(name)[:100].lower(), choices, n=1)
    if close:
        return InputError(f"unknown {kind} {shown(name)}; did you mean {close[0]!r}?")
    listed = ", ".join(choices[:16]) + (", ..." if len(choices) > 16 else "")
    return InputError(f"unknown {kind} {shown(name)}; choose from {listed or 'nothing'}")


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a file or item in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
