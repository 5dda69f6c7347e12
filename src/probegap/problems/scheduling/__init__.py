"""Scheduling jobs of random length."""

from probegap.problems.scheduling import completion_time, makespan  # noqa: F401
