"""One module for each `task=`. Its `run` takes the request and gives the exit code."""
