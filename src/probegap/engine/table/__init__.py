"""Backward induction over every state, whole or in waves."""

from probegap.engine.table import table_twins  # noqa: F401 (importing registers them)
