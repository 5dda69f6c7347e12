"""From measurements to advice: what to probe, and whether it holds on rows that are new."""
