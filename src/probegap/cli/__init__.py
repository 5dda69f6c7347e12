"""The command line: the only layer that knows Hydra, joblib and the result store."""
