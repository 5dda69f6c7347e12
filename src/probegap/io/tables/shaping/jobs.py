"""Rows of a scheduler's log that are no samples: the steps of a job, and jobs that never ran."""

import re

import numpy as np

from probegap.io.tables.classifying.kinds import Profile
from probegap.io.tables.options import Options, spelled
from probegap.io.tables.shaping import failures
from probegap.io.tables.table import Column, Table, counted, matches, some
from probegap.model.arrays import Floats, Mask

_JOB_HEADER = re.compile(r"(job|step)[ _-]?id.*|job", re.IGNORECASE)
_NEVER_RAN = re.compile(
    r"pending|queued|held|skipped|revoked|not[ _-]?(run|started)|cancell?ed( by .*)?", re.IGNORECASE
)


def no_samples(table: Table, spare: list[Profile], values: Floats, options: Options) -> Mask:
    """The rows to leave out, each kind with a notice. `exclude=[]` keeps them all."""
    found = np.zeros(len(values), bool)
    if options.exclude == []:
        return found
    keep = f"{spelled('exclude', [])} keeps them"
    for column in table.columns:
        if _JOB_HEADER.fullmatch(column.name) and (steps := _steps(column, values)).any():
            table.notices.append(
                f"Left out {counted(int(steps.sum()), 'row')}, such as "
                f"{column.text_at(int(steps.argmax()))}, as steps of a job that has a row; {keep}."
            )
            found |= steps
    for status, texts in failures.open_statuses(table, spare, options):
        idle = [code for code, text in enumerate(texts) if _NEVER_RAN.fullmatch(text)]
        if (rows := np.isin(status.distinct[1], idle) & (values == 0) & ~found).any():
            named = some([texts[code] for code in np.unique(status.distinct[1][rows])])
            table.notices.append(
                f"Left out {counted(int(rows.sum()), 'row')} that never ran, with the value 0 and "
                f"the {status.name} {named}; {keep}."
            )
            found |= rows
    return found


def _steps(column: Column, values: Floats) -> Mask:
    """Those whose id is a measured row's, with a further part after a point."""
    if not column.is_text or not matches(column.distinct[0], r".+\..+").any():
        return np.zeros(len(values), bool)
    texts, codes = column.distinct[0].to_pylist(), column.distinct[1]
    measured = {texts[code] for code in np.unique(codes[~np.isnan(values)])} - {""}
    return np.array([text.rpartition(".")[0] in measured for text in texts])[codes]
