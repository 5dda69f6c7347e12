"""The steps that cannot be planned, because only a skipped optimum calls for them."""

from probegap.runner.jobs import Job, Step
from probegap.runner.store import Record
from probegap.study.standby import called_in


def joining_steps(job: Job, record: Record) -> list[Step]:
    """The further steps that the job's finished ones call for, whether recorded or not."""
    rows = (record[step].row for step in job.steps if step in record)
    return [Step(*pair) for pair in called_in(rows, job.standby)]


def steps_left(job: Job, record: Record) -> list[Step]:
    return [step for step in (*job.steps, *joining_steps(job, record)) if step not in record]
