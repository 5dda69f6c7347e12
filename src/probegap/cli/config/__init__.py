"""From a command line to a `Request`.

Hydra parses the overrides, composes the config groups and resolves interpolations. This package
adds three things that Hydra lacks: short spellings such as `tail=` for `generator.tail=`, options
that come from plug-ins rather than files, and sweeps that do not compose again for every case.
"""
