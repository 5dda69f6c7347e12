"""The adaptivity gap in two steps, each as a ratio and as a share of the gain.

*Choosing* as you go leads from the best set to the hard optimum. *Moving* budget between runs leads
from there to the soft optimum. Where an optimum is not known, it lies between the cautious ends of
the best policy and of the best bound of its kind, and the steps get a range from that.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from probegap.report import tables

OPTIMA = ("best_set", "adaptive_hard", "adaptive_soft")
STEPS = ("choosing", "moving")
# For each optimum, the policies and bounds of its own kind. It may use the earlier kinds' policies
# too, and the later kinds' bounds.
POLICIES = (("none", "greedy", "searched_set"), ("adaptive_lookahead",), ("adaptive_priced",))
BOUNDS = (("set_bound",), ("hard_bound",), ("sampled_bound", "bound"))
ROUNDS = {
    "two_rounds": ("two_rounds", "rounds_2", "greedy_rounds_2"),
    "three_rounds": ("rounds_3", "greedy_rounds_3"),
}
ROUNDING = 1e-9
LEAST_STEP = 1e-3  # Of the gain. Below this there is nothing for rounds to recover.
NOTE = (
    "choosing is the ratio from the best set to the hard optimum, and moving that from there to "
    "the soft optimum. Each share is that step's part of the soft optimum's gain over no probes. "
    "These are means over the cases, and empty unless every case has both optima. low to high "
    "starts from each case's own bracket, and widens by the 95% interval over instances. "
    "two_rounds and three_rounds are the part of choosing that so many rounds recover, among the "
    "best policies found, in the cases where all those values are exact. On laws, all is for the "
    "cut model."
)


def swept_numbers(table: pd.DataFrame) -> list[str]:
    return [name for name in tables.axes_of(table) if table[name].dtype.kind in "fiu"]


def _rewards(table: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """By case and solver, the two ends of the reward."""
    rows = table[table.status == "ok"]
    sign, is_cut = np.where(rows.sense == "max", 1.0, -1.0), rows.method == "bracket"
    ends = [sign * end.mask(is_cut, rows.value) for end in (rows.ci_low, rows.ci_high)]
    keys = tables.problem_and_case_columns(table)
    both = rows.assign(low=np.minimum(*ends), high=np.maximum(*ends))
    wide = both.groupby([*keys, "solver"], dropna=False)[["low", "high"]].first().unstack("solver")
    return wide["low"], wide["high"]  # type: ignore[return-value]


def _ratio(worse: pd.Series, better: pd.Series, maximum: pd.Series) -> pd.Series:
    """Of two rewards, and at least 1. Empty where a value is negative."""
    top, bottom = better.where(maximum, -worse), worse.where(maximum, -better)
    return (top / bottom).mask(top == bottom, 1.0).clip(lower=1.0).where((top >= 0) & (bottom >= 0))


def of_each_case(table: pd.DataFrame) -> pd.DataFrame:
    low, high = _rewards(table)
    senses = table.groupby("problem").sense.first().eq("max").to_dict()
    maximum = pd.Series(low.index.get_level_values("problem").map(senses), low.index, dtype=bool)

    def among(frame: pd.DataFrame, kinds: Sequence[Sequence[str]]) -> pd.DataFrame:
        return frame.reindex(columns=[name for kind in kinds for name in kind])

    reached, bounds = [], []
    for at in range(len(OPTIMA)):
        least = among(low, [*POLICIES[: at + 1], OPTIMA[: at + 1]]).max(axis=1)
        offered = among(high, [*BOUNDS[at:], OPTIMA[at:]])
        # A sampled bound that a policy beats was unlucky, and is left out.
        most = offered.where(offered.ge(least - ROUNDING * least.abs(), axis=0)).min(axis=1)
        known = among(low, [[OPTIMA[at]]]).iloc[:, 0]
        reached.append(known.fillna(least))
        bounds.append(known.fillna(most.clip(lower=least)))
    nothing = [among(end, [["none"]]).iloc[:, 0] for end in (low, high)]
    least_gain, most_gain = reached[-1] - nothing[1], bounds[-1] - nothing[0]
    gains = most_gain > ROUNDING * bounds[-1].abs()
    found = {}
    for at, step in enumerate(STEPS):
        for end, worse, better, gain in (
            ("low", bounds[at], reached[at + 1], most_gain),
            ("high", reached[at], bounds[at + 1], least_gain.clip(lower=0.0)),
        ):
            found[f"{step}_{end}"] = _ratio(worse, better, maximum)
            share = ((better - worse) / gain).mask(better == worse, 0.0).clip(0.0, 1.0)
            found[f"{step}_share_{end}"] = share.where(gains | most_gain.isna(), 0.0)
    exact = low.where(low == high)
    the_set = among(exact, [POLICIES[0], OPTIMA[:1]]).max(axis=1)
    hard = among(exact, [POLICIES[1], OPTIMA[1:2]]).max(axis=1)
    for name, solvers in ROUNDS.items():
        own = among(exact, [solvers]).max(axis=1).where(gains & hard.notna())
        found[name] = (own - the_set).clip(lower=0.0) / most_gain
        found[f"{name}_of"] = (np.maximum(own, hard) - the_set).clip(lower=0.0) / most_gain
    return pd.DataFrame(found).reset_index()


def _mean_and_band(cases: pd.DataFrame, by: list[str], name: str) -> pd.DataFrame:
    """Ratios get a geometric mean. An instance counts once, however many budgets it has."""
    from scipy.special import stdtrit

    is_ratio = name in STEPS
    with np.errstate(divide="ignore"):
        ends = cases[[f"{name}_low", f"{name}_high"]].set_axis(["low", "high"], axis=1)
        ends = ends.apply(np.log) if is_ratio else ends
    if ends.high.isna().all():
        return pd.DataFrame()
    ends = ends.fillna({"low": 0.0, "high": np.inf if is_ratio else 1.0})
    is_open = ends.high - ends.low > ROUNDING
    each = ends.assign(open=is_open).groupby([cases[key] for key in [*by, "instance"]]).mean()
    groups = each.groupby(by)
    mean, count = groups.mean(), groups.size()
    margin = groups.std().mul(stdtrit(count - 1, 0.975) / np.sqrt(count), axis=0).fillna(0.0)
    found = pd.DataFrame(
        {
            name: mean.low.where(mean.open == 0),
            f"{name}_low": (mean.low - margin.low).clip(lower=0.0),
            f"{name}_high": (mean.high + margin.high).clip(upper=np.inf if is_ratio else 1.0),
        }
    )
    return found.apply(np.exp) if is_ratio else found


def steps(table: pd.DataFrame, by: Sequence[str] | None = None) -> pd.DataFrame:
    """A row for each problem and point of the sweep. Empty unless all optima were asked for."""
    if (
        not set(OPTIMA) <= set(table.solver)
        or tables.is_priced(table)
        or not (table.status == "ok").any()
    ):
        return pd.DataFrame()
    keys = ["problem", *(swept_numbers(table) if by is None else by)]
    cases = of_each_case(table)
    groups = cases.groupby(keys)
    names = [
        f"{step}{kind}"
        for step in STEPS
        for kind in ("", "_share")[: 1 + (table.solver == "none").any()]
    ]
    parts: list[pd.Series | pd.DataFrame] = [
        groups.size().rename("cases"),
        *(_mean_and_band(cases, keys, name) for name in names),
    ]
    for name in ROUNDS:
        whole = groups[f"{name}_of"].sum()
        parts.append(
            (groups[name].sum() / whole.where(whole > LEAST_STEP * groups.size())).rename(name)
        )
    found = (
        pd.concat([part for part in parts if len(part)], axis=1)
        .dropna(axis=1, how="all")
        .reset_index()
    )
    order = pd.Index(table.problem.unique()).get_indexer(found.problem)
    return found.iloc[np.argsort(order, kind="stable")].reset_index(drop=True)
