"""The memory and cores that this process may use, inside a container or a batch job too."""

import os
from functools import cache
from pathlib import Path

import psutil


@cache
def memory_bytes() -> int:
    limits = _cgroup_words("memory", "memory.max", "memory.limit_in_bytes")
    return min([psutil.virtual_memory().total, *(int(w[0]) for w in limits if w[0].isdigit())])


@cache
def cores() -> int:
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quotas = [w for w in _cgroup_words("cpu", "cpu.max") if w[0].isdigit()]
    return min([visible or 1, *(-(-int(quota) // int(period)) for quota, period in quotas)])


def _cgroup_words(
    controller: str,
    *files: str,
    membership: Path = Path("/proc/self/cgroup"),
    root: Path = Path("/sys/fs/cgroup"),
) -> list[list[str]]:
    """The contents of `files` in this process's control group and in each one above it."""
    try:
        lines = membership.read_text().splitlines()
    except OSError:
        return []
    found = []
    for line in lines:
        _, controllers, group = line.split(":", 2)
        if controllers and controller not in controllers.split(","):
            continue
        relative = Path(group.lstrip("/"))
        for folder in (relative, *relative.parents):
            for name in files:
                try:
                    found.append((root / controllers / folder / name).read_text().split())
                except OSError:
                    continue
    return [words for words in found if words]
