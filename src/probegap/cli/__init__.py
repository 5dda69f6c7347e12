"""The command line: the only layer that knows Hydra. It has one file for each task."""
