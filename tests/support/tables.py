"""Small tables of samples, and ways to read them."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

import probegap
from probegap.io import documents

HOSTS = ["bonn", "cork", "faro"]
WIDE = pd.DataFrame(
    (np.random.default_rng(7).lognormal(0, 0.35, (14, 3)) * [20, 26, 31]).round(1), columns=HOSTS
)
LONG = WIDE.stack().rename_axis([None, "item"]).reset_index(level=1, name="value")
LONG = LONG.reset_index(drop=True)
CLEAN = {host: list(WIDE[host]) for host in HOSTS}


def csv(frame, **options):
    return frame.to_csv(**{"index": False, **options})


def samples_of(instance):
    columns = (column[~np.isnan(column)] for column in instance.samples.columns)
    return {name: list(column) for name, column in zip(instance.names, columns, strict=True)}


class Reader:
    """Reads text, bytes or a DataFrame as a user's file."""

    def __init__(self, folder):
        self.folder = folder

    def __call__(self, contents, problem="min_element", name="s.csv", **options):
        contents = csv(contents) if isinstance(contents, pd.DataFrame) else contents
        file = self.folder / name
        file.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return probegap.from_samples(file, problem=problem, **options)

    def refusal(self, contents, **options):
        with pytest.raises(probegap.InputError) as caught:
            self(contents, **options)
        return str(caught.value).partition(": ")[2]


def advised(message, *names):
    """The first spelling of each of these options in a message, as keywords."""
    found = {}
    for name in names:
        spelling = re.search(rf"'{name}=[^']*'|{name}=[^\s,;)]+", message)
        text = shlex.split(spelling[0])[0].partition("=")[2]
        found[name] = documents.parse(text, False) if text[0] in "[{" else text
    return found
