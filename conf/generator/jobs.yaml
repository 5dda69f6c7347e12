# The jobs of the benchmarks, for completion_time. Each is short, or with some chance long.
name: jobs
n: 8  # The number of items.
