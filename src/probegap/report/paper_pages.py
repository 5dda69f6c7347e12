"""The report of the claims."""

import json
from functools import partial
from typing import Any

import pandas as pd

from probegap.report import paper_plots
from probegap.report.html import Drawing, Page, Section, pictures_of
from probegap.report.latex import claims_latex
from probegap.report.words import number


def claims_page(claims: pd.DataFrame, growth: pd.DataFrame | None, about: dict[str, Any]) -> Page:
    failing = claims[claims.verdict == "fails"]
    lead = [f"{len(claims) - len(failing)} of {len(claims)} claims hold on every instance tried."]
    lead += [
        f"{r.claim} fails, with a ratio of {number(r.worst, 4)} against a "
        f"bound of {number(r.bound, 4)}. {r.statement}."
        for r in failing.itertuples()
    ]
    if len(theorems := claims[claims.factor.notna() & (claims.claim != "E.1")]):
        lead.append(
            f"The paper proves factors from {theorems.bound.min():g} to "
            f"{theorems.bound.max():g}. The largest measured here is "
            f"{number(theorems.factor.max(), 3)}."
        )
    drawings: list[Drawing] = [
        (
            "headline",
            partial(paper_plots.plot_claims, claims),
            "Each theorem's factor beside the worst one measured for the same policy and spend.",
        ),
        (
            "claims",
            partial(paper_plots.plot_ledger, claims),
            "A claim holds if its mark is not to the right of the line.",
        ),
    ]
    if growth is not None:
        drawings.append(
            (
                "lower_bound",
                partial(paper_plots.plot_lower_bound, growth),
                "Theorem 4.5, with exact optima.",
            )
        )
    shown = claims.assign(instance=[json.loads(p)["instance"] for p in claims.parameters])
    columns = [
        "claim",
        "verdict",
        "worst",
        "bound",
        "statement",
        "instances",
        "informative",
        "factor",
        "fallbacks",
        "witness",
        "budget",
        "instance",
    ]
    note = (
        "Each claim is a ratio that must not exceed its bound. To measure a witness "
        "again: probegap task=claims claim=ID instance=FILE budget=C"
    )
    return Page(
        "The paper, claim by claim",
        "Guha and Munagala, Model-driven Optimization using Adaptive Probes, SODA 2007",
        lead,
        about["command"],
        figures=pictures_of(drawings),
        sections=[Section("Claims", shown[columns], note, linked="witness")],
        latex=claims_latex(claims),
        links=about["studies"],
        versions=about["versions"],
    )
