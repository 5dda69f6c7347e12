"""The report of a benchmark suite."""
