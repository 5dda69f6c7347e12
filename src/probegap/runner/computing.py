"""Computing one job's rows, in a worker or, when debugging, in the main process."""

from collections.abc import Callable, Iterator

from probegap.measuring.rows import Row, failed_row, run_row
from probegap.measuring.settings import Settings
from probegap.planning.findings import Findings
from probegap.problems import problem_of
from probegap.runner.fingerprints import Helpers
from probegap.runner.jobs import FindingsStep, Job, PlanStep, RowStep, subject_of
from probegap.runner.store import Entry
from probegap.runtime import clock
from probegap.solvers.cache import CaseCache


class Computer:
    def __init__(self, helpers: Helpers, reserve: Callable[[float], None] | None = None) -> None:
        self.helpers, self.reserve = helpers, reserve
        self._latest: dict[str, CaseCache] = {}

    def _cache_for(self, job: Job) -> CaseCache:
        """The steps that join an instance come as a second job, and share the first one's work."""
        if job.key not in self._latest:
            self._latest.clear()
            self._latest[job.key] = CaseCache(problem_of(job.recipe.made()), self.reserve)
        return self._latest[job.key]

    def entries_of(self, job: Job) -> Iterator[Entry]:
        """One entry for each step, in order."""
        try:
            cache = self._cache_for(job)
        except (Exception, SystemExit) as error:
            if job.settings.debug:
                raise
            yield from (Entry(failed_row(*subject_of(step), error)) for step in job.steps)
            return
        for step in job.steps:
            if isinstance(step, RowStep):
                row, found = run_row(cache, step.terms, step.solver, job.settings), None
            else:
                row, found = Row(*subject_of(step), "ok"), _found(cache, step, job.settings)
            yield Entry(row, self.helpers.so_far(), cache.problem.instance.n, found)


def _found(cache: CaseCache, step: FindingsStep | PlanStep, settings: Settings) -> Findings:
    with clock.paused():
        from probegap.planning.insights import insights, validated_plan

    if isinstance(step, PlanStep):
        return validated_plan(cache.problem.instance, step.terms, step.split, settings)
    return insights(cache, step.terms, step.solvers, settings)
