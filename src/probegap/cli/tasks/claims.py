"""task=claims: judge the paper's claims, or measure one claim on one instance."""

import json
import math
from typing import Any

import pandas as pd

from probegap.cli.config.request import Request
from probegap.cli.config.stored import config_prefixes, store_config
from probegap.cli.earlier import repeats_ledger
from probegap.cli.publish import environment, write_page
from probegap.io.instances import load, to_yaml
from probegap.io.results import FORMAT, to_csv
from probegap.model.errors import InputError, Skipped, located
from probegap.model.instance import Instance
from probegap.model.keys import label, list_of, non_negative
from probegap.model.metric import triangle_notice
from probegap.paper.claims import CLAIMS
from probegap.paper.claims.claim_case import ClaimCase
from probegap.paper.claims.ledger import ORDER, Verdict, judge, witness_files
from probegap.paper.growth import lower_bound_growth
from probegap.runner.folder import Folder, holding
from probegap.runner.parallel import results_of
from probegap.runtime.progress import progress_bar
from probegap.solvers import solver_named

_FIGURES = [
    f"figures/{name}.{kind}"
    for name in ("headline", "claims", "lower_bound")
    for kind in ("png", "pdf")
]
_FILES = ["claims.csv", "claims.json", "claims.tex", "lower_bound.csv", "report.html", *_FIGURES]


def _judge(name: str, solver: str | None) -> Verdict:
    return judge(CLAIMS[name], solver_named(solver) if solver else None)


def _other_solver(request: Request) -> str | None:
    if request.single("solver") is None:
        return None
    solver = solver_named(request.single("solver"))
    if solver.spending == "bound":
        raise InputError(f"{solver.name} is a bound, but the claims judge solvers that probe")
    return solver.name


def _kind(instance: Instance) -> str:
    keys = [key for key in ("selection", "fractional", "centers") if key in instance.keys]
    return " ".join([instance.problem, *(f"{key}={instance.keys[key]}" for key in keys)])


def _check_one(request: Request, names: list[str], solver: str | None) -> int:
    if len(names) != 1 or request.single("budget") is None:
        raise InputError("with instance=, give one claim= and a budget=")
    claim, instance = CLAIMS[names[0]], load(request.single("instance"))
    if solver and not claim.of_solver:
        raise InputError(f"claim {claim.id} is about no algorithm, so solver= does not apply")
    kinds = {_kind(tried.instance) for tried in claim.cases()}
    with located(request.single("instance")):
        if _kind(instance) not in kinds:
            raise InputError(f"claim {claim.id} is about {' or '.join(sorted(kinds))}")
        if instance.scenarios:
            raise InputError("claims need independent items, but this instance lists scenarios")
        if instance.tests or instance.has_negative_values:
            raise InputError("the paper's claims are about neither tests nor negative values")
        if instance.on_points and triangle_notice(instance.keys):
            raise InputError("claims need a true metric")
        budget = non_negative(request.single("budget"), "budget")
        if budget < max(item.cost for item in instance.items):
            raise InputError("claims need a budget of at least the dearest probe")
        if not budget:
            raise InputError("claims need a budget above 0")
        tried = ClaimCase(instance, budget, solver_named(solver) if solver else None)
        try:
            check = claim.check(tried)
            if check.at_least and not claim.broken_by(check.ratio):  # Only ADAPT can show a pass.
                tried.patience = math.inf
                check = claim.check(tried)
        except Skipped as reason:
            raise InputError(f"claim {claim.id} cannot be judged, since {reason}") from None
    verdict = "fails" if claim.broken_by(check.ratio) else "holds"
    found = "at least " * check.at_least + repr(check.ratio)
    print(f"{claim.id}: ratio {found} against the bound {claim.bound:g}; {verdict}")
    for remark in sorted(tried.remarks):
        print(f"Notice: {remark}.")
    return 0


def _draw(
    folder: Folder, table: pd.DataFrame, growth: pd.DataFrame | None, about: dict[str, Any]
) -> None:
    from probegap.report.latex import claims_latex
    from probegap.report.paper.claims_page import claims_page

    page = claims_page(table, growth, about)
    write_page(folder, "report.html", page)
    folder.write("claims.tex", claims_latex(table))
    print(*page.lead, f"Report: {folder.path / 'report.html'}", sep="\n")


def redraw(request: Request) -> int:
    with holding(request.out) as folder, located(request.out):
        try:
            table = pd.read_csv(folder.path / "claims.csv", dtype={"claim": str})
            about = json.loads((folder.path / "claims.json").read_bytes())
            growth = pd.read_csv(folder.path / "lower_bound.csv") if about["growth"] else None
        except (OSError, ValueError, KeyError):
            raise InputError("the stored claims cannot be read; run task=claims again") from None
        _draw(folder, table, growth, about)
    return 0


def _verdicts(names: list[str], solver: str | None, workers: int) -> dict[str, Verdict]:
    found, calls = {}, [(name, solver) for name in names]
    with progress_bar(len(names), 0, "claim", "claims") as bar:
        for name, verdict in zip(names, results_of(_judge, calls, workers, True), strict=True):
            found[name] = verdict
            bar.update()
    return found


def run(request: Request, studies: list[dict[str, str]] | None = None) -> int:
    of_one = ("instance", "budget") if "instance" in request.typed else ()
    request.accept_only("claim", "solver", *of_one)
    given, solver = request.single("claim") or ORDER, _other_solver(request)
    names = [
        CLAIMS[name].id
        for name in list_of(label)(given if isinstance(given, list | tuple) else [given], "claim")
    ]
    if request.single("instance") is not None:
        return _check_one(request, names, solver)
    with holding(request.out) as folder:
        folder.check_free([*_FILES, *(file for name in names for file in witness_files(name))])
        verdicts = _verdicts(names, solver, request.workers)
        notices = [f"{name}: {found.notice}." for name, found in verdicts.items() if found.notice]
        table = pd.DataFrame([verdict.row for verdict in verdicts.values() if verdict.row])
        if table.empty:
            raise InputError(f"{solver} cannot be judged. {notices[0]}")
        if not repeats_ledger(folder.path / "claims.csv", table):
            folder.set_aside(*_FILES, "witnesses/", *config_prefixes(request))
        store_config(request, folder)
        for verdict in verdicts.values():
            for path, instance in verdict.witnesses.items():
                folder.write(path, to_yaml(instance))
        growth = lower_bound_growth() if any(name.startswith("4.5") for name in names) else None
        about = {
            "format": FORMAT, "command": request.command, "versions": environment(),
            "growth": growth is not None, "studies": studies or [], "notices": notices,
        }  # fmt: skip
        folder.write("claims.csv", to_csv(table))
        folder.write("claims.json", json.dumps(about, indent=1) + "\n")
        if growth is not None:
            folder.write("lower_bound.csv", to_csv(growth))
        _draw(folder, table, growth, about)
        folder.remove_stale("witnesses/", "lower_bound.csv", *_FIGURES)
    return 0
