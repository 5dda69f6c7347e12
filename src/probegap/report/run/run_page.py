"""The words and tables in the report of a run or sweep. `run_figures` adds the figures."""

from collections.abc import Iterator

import pandas as pd

from probegap.model.arrays import quietly
from probegap.planning import trees
from probegap.planning.findings import AboutRun
from probegap.report import tables
from probegap.report.html import Page, PlanText, Section
from probegap.report.latex import to_latex
from probegap.report.plan import plan_words
from probegap.report.run import comparison_words, comparisons, gap_steps, summary
from probegap.report.words import change, listing

PAGE_LINES = 40
MOST_ANSWERS, MOST_GAP_SENTENCES = 2, 6
_SUMMARY_NOTE = (
    "Means are geometric. A gap above 1 is a loss against the optimum: gap_hard under a hard "
    "budget, and gap_soft under a soft one, which need only hold on average."
)
_INDEPENDENT = "What follows is the independent model, which takes the items to be unrelated."
_NO_GAP = "There is no gap to report: that needs a policy together with an optimum or a bound."
_SOURCES = {
    "mixed_set": "Randomising alone: a lottery over sets, budget on average",
    "rounds_2": "A second round",
    "adaptive_hard": "Full adaptivity, hard budget",
    "adaptive_soft": "Full adaptivity, budget on average",
}


def with_sources(table: pd.DataFrame, sources: dict[str, float]) -> pd.DataFrame:
    """A single run's rows, and the rungs that were computed beside them."""
    done = table[table.status == "ok"].assign(
        solver=lambda rows: rows.solver.replace("two_rounds", "rounds_2")
    )
    extra = [
        done[:1].assign(solver=name, value=value)
        for name, value in sources.items()
        if name != "depth"
    ]
    return pd.concat([done, *extra]).drop_duplicates("solver").reset_index(drop=True)


def _sources_table(table: pd.DataFrame, sources: dict[str, float]) -> pd.DataFrame:
    values = with_sources(table, sources).set_index("solver").value.to_dict()
    if "best_set" not in values or not sources:
        return pd.DataFrame()
    if (
        sources["depth"] <= 2
        and "adaptive_hard" in values
        and table.problem.iloc[0] != "knapsack_sizes"
    ):
        values.setdefault("rounds_2", values["adaptive_hard"])  # Two probes need only two rounds.
    rows = [("The best set", "best_set", values["best_set"], "")]
    rows += [
        (text, name, values[name], change(values[name], values["best_set"]))
        for name, text in _SOURCES.items()
        if name in values
    ]
    return pd.DataFrame(
        rows, columns=["what is allowed", "solver", "value", "against the best set"]
    )


def _repeated_ends(table: pd.DataFrame) -> list[str]:
    """The intervals that only repeat their values, since every row is exact."""
    values = {"ci": "value", "gap_hard": "gap_hard", "gap_soft": "gap_soft"}
    return [
        end
        for end, value in values.items()
        if all(table[f"{end}_{side}"].equals(table[value]) for side in ("low", "high"))
    ]


def _caveat_notices(caveats: dict[str, list[str]], has_brackets: bool) -> Iterator[str]:
    for cut in caveats["cut"]:
        bracket = " The interval of a bracket is proven for the uncut laws." * has_brackets
        yield f"Values are {cut}; exact refers to that model.{bracket}"
    if names := caveats["approximation"]:
        yield f"Some rows use an approximate solution ({'; '.join(names)}); see detail."
    for missed in caveats["missed_precision"][:1]:
        yield f"Some rows: {missed}."
    if drawn := caveats.get("one_draw"):
        yield (
            f"Each row of {listing(drawn)} is one draw of random choices. A plug-in gets their "
            "mean if it is registered with randomised=True."
        )


def _sweep_lead(table: pd.DataFrame, adapting: pd.DataFrame) -> tuple[list[str], list[Section]]:
    """A problem's comparisons where it has any, and otherwise its gaps. Many become a table."""
    answers = dict(comparison_words.answers(table, adapting))
    gaps, lead, headline = summary.overview(table, answers), list[str](), list[Section]()
    if len(answers) > MOST_ANSWERS:
        glance = comparison_words.glance(table, adapting)
        headline.append(Section("What adapting gains", glance, comparison_words.GLANCE_NOTE))
    else:
        lead += answers.values()
    if len(gaps) > MOST_GAP_SENTENCES:
        whole = tables.summary(table)
        chosen = whole[[pair in gaps for pair in zip(whole.problem, whole.solver, strict=True)]]
        headline.append(Section("Gaps", chosen.drop(columns="no value"), _SUMMARY_NOTE))
    else:
        lead += gaps.values()
    return lead, headline


def _against_baseline(table: pd.DataFrame, baseline: str | None) -> list[Section]:
    rival, compared = comparisons.with_baseline(table, baseline)
    note = comparison_words.baseline_note(rival)
    return [Section(f"Against {rival} (a ratio above 1 is better)", compared, note)] * bool(
        len(compared)
    )


def _comparison_sections(table: pd.DataFrame, adapting: pd.DataFrame) -> list[Section]:
    sections = [
        Section("How much does adapting gain?", adapting, comparison_words.ADAPTING_NOTE),
        Section("Which part of adapting gains?", gap_steps.steps(table), gap_steps.NOTE),
        Section(
            "Does the paper's rounding beat a greedy set that spends as much?",
            comparisons.rounding(table),
            comparison_words.ROUNDING_NOTE,
        ),
    ]
    return [section for section in sections if len(section.table)]


def _plan_text(table: pd.DataFrame, about: AboutRun) -> PlanText | None:
    insights = about.get("insights") or {}
    plan, tree = insights.get("plan"), insights.get("tree")
    if not plan and "no_plan" not in insights:
        return None
    merged = tree and trees.on_a_screen(trees.from_values(tree["root"]), PAGE_LINES)
    independent = list(plan_words.tree_lines(merged)) if merged else []
    if not plan:
        return PlanText(
            [f"There is no validated plan: {insights['no_plan']}."], [], [], independent
        )
    lead = list(plan_words.answer(plan, table.sense.iloc[0], tables.unit_of(table)))
    moves = plan_words.first_moves(plan), plan_words.first_moves(plan, PAGE_LINES)
    has_usual_solvers = about.get("config", {}).get("solvers") == ["default"]
    return PlanText(lead, *moves, independent, has_usual_solvers and not about.get("baseline"))


@quietly
def run_page(table: pd.DataFrame, about: AboutRun) -> Page:
    single, insights = summary.is_single(table), about.get("insights") or {}
    adapting = pd.DataFrame() if single else comparisons.adapting(table)
    lead, headline = (
        (list(summary.answer(table, insights)), []) if single else _sweep_lead(table, adapting)
    )
    if len(table) and (about.get("baseline") or not single):
        headline += _against_baseline(table, about.get("baseline"))
    notices = [*about.get("notices", []), *insights.get("notices", [])]
    notices += _caveat_notices(about["caveats"], bool((table.method == "bracket").any()))
    sections = [] if single else _comparison_sections(table, adapting)
    if plan_text := _plan_text(table, about):
        lead.insert(0, _INDEPENDENT)
    if plan := insights.get("plan"):
        notices += [notice for notice in plan["notices"] if notice not in notices]
        title = "Promised against delivered"
        sections.append(Section(title, plan_words.candidates(plan), plan_words.CANDIDATES_NOTE))
    if single and len(sources := _sources_table(table, insights.get("sources") or {})):
        sections.append(
            Section(
                "Where the gap comes from",
                sources,
                "Steps that would take long are left out; name them in solvers.",
            )
        )
    if insights.get("held_out"):
        note = (
            "Fitted on half of the rows. predicted is the model's value, fitted and "
            "held_out are replays on the two halves, and gain is over no probes on "
            "the held-out rows; intervals are 95%."
        )
        sections.append(
            Section(
                "Will the independent model hold on new data?",
                pd.DataFrame(insights["held_out"]).drop(columns=["status", "detail"]),
                note,
            )
        )
    if not single and len(table):
        sections.append(Section("Summary", tables.summary(table), _SUMMARY_NOTE))
    if len(table):
        first = [
            "solver",
            "value",
            "ci_low",
            "ci_high",
            "gap_hard",
            "gap_soft",
            "spend",
            "probes",
        ] * single
        repeated = {f"{end}_{side}" for side in ("low", "high") for end in _repeated_ends(table)}
        columns = [
            c
            for c in dict.fromkeys([*first, *table.columns])
            if c not in {*repeated, "sense", "batch_errors"}
        ]
        sections.append(
            Section("Results", table[columns].dropna(axis=1, how="all"), "Click a heading to sort.")
        )
    if len(missing := summary.without_value(table)):
        sections.append(Section("Skipped and failed", missing))
    return Page(
        about.get("title") or ("What to probe" if single else "Adaptivity gaps"),
        summary.heading(table),
        lead if lead or headline else [_NO_GAP],
        about.get("command", ""),
        notices,
        [],
        sections,
        insights.get("tree"),
        to_latex(table),
        versions=about.get("versions", {}),
        headline=headline,
        plan=plan_text,
    )
