"""task=claims: judge the paper's claims, or measure one claim on one instance."""

import json
from typing import Any

import pandas as pd

from probegap.cli.config.request import Request
from probegap.cli.config.stored import store_config
from probegap.cli.publish import environment, write_page
from probegap.io.instances import load, to_yaml
from probegap.io.results import FORMAT, to_csv
from probegap.model.errors import InputError, located
from probegap.model.instance import Instance
from probegap.model.keys import label, list_of, non_negative
from probegap.model.metric import triangle_notice
from probegap.runner.folder import Folder, holding
from probegap.runner.parallel import results_of
from probegap.runner.progress import progress_bar
from probegap.study.claims import CLAIMS
from probegap.study.claims.ledger import ORDER, TOLERANCE, Trial, Verdict, judge
from probegap.study.growth import lower_bound_growth

_FIGURES = [
    f"figures/{name}.{kind}"
    for name in ("headline", "claims", "lower_bound")
    for kind in ("png", "pdf")
]
_FILES = ["claims.csv", "claims.json", "claims.tex", "lower_bound.csv", "report.html", *_FIGURES]


def _judge(name: str) -> Verdict:
    return judge(CLAIMS[name])


def _kind(instance: Instance) -> str:
    keys = [key for key in ("selection", "fractional", "centers") if key in instance.keys]
    return " ".join([instance.problem, *(f"{key}={instance.keys[key]}" for key in keys)])


def _check_one(request: Request, names: list[str]) -> int:
    if len(names) != 1 or request.single("budget") is None:
        raise InputError("with instance=, give one claim= and a budget=")
    claim, instance = CLAIMS[names[0]], load(request.single("instance"))
    kinds = {_kind(trial.instance) for trial in claim.trials()}
    with located(request.single("instance")):
        if _kind(instance) not in kinds:
            raise InputError(f"claim {claim.id} is about {' or '.join(sorted(kinds))}")
        if instance.scenarios:
            raise InputError("claims need independent items, but this instance lists scenarios")
        if instance.on_points and triangle_notice(instance.keys):
            raise InputError("claims need a true metric")
        budget = non_negative(request.single("budget"), "budget")
        if budget < max(item.cost for item in instance.items):
            raise InputError("claims need a budget of at least the dearest probe")
        found = claim.check(Trial(instance, budget)).ratio
    verdict = "holds" if found <= claim.bound * (1 + TOLERANCE) else "fails"
    print(f"{claim.id}: ratio {found!r} against the bound {claim.bound:g}; {verdict}")
    return 0


def _draw(
    folder: Folder, table: pd.DataFrame, growth: pd.DataFrame | None, about: dict[str, Any]
) -> None:
    from probegap.report.latex import claims_latex
    from probegap.report.paper_pages import claims_page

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


def run(request: Request, studies: list[dict[str, str]] | None = None) -> int:
    request.accept_only("claim", *(("instance", "budget") if "instance" in request.typed else ()))
    given = request.single("claim") or ORDER
    names = [
        CLAIMS[name].id
        for name in list_of(label)(given if isinstance(given, list | tuple) else [given], "claim")
    ]
    if request.single("instance") is not None:
        return _check_one(request, names)
    with holding(request.out) as folder:
        folder.check_free(_FILES)
        store_config(request, folder)
        rows = []
        with progress_bar(len(names), 0, "claim", "claims") as bar:
            for verdict in results_of(_judge, zip(names), request.workers, in_order=True):
                for path, instance in verdict.witnesses.items():
                    folder.write(path, to_yaml(instance))
                rows.append(verdict.row)
                bar.update()
        table = pd.DataFrame(rows)
        growth = lower_bound_growth() if any(name.startswith("4.5") for name in names) else None
        about = {
            "format": FORMAT, "command": request.command, "versions": environment(),
            "growth": growth is not None, "studies": studies or [],
        }  # fmt: skip
        folder.write("claims.csv", to_csv(table))
        folder.write("claims.json", json.dumps(about, indent=1) + "\n")
        if growth is not None:
            folder.write("lower_bound.csv", to_csv(growth))
        _draw(folder, table, growth, about)
        folder.remove_stale("witnesses/", "lower_bound.csv", *_FIGURES)
    return 0
