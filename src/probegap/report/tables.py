"""Statistics of a results table, apart from how they are shown."""

import numpy as np
import pandas as pd

from probegap.measuring.table import RESULTS
from probegap.measuring.table import records as records
from probegap.model.arrays import Floats
from probegap.model.errors import InputError, unknown
from probegap.model.rules import Terms
from probegap.solvers.ladder import in_ladder_order

_NOT_SWEPT = {"instance", "solver", "seed", *RESULTS}


def usable(table: pd.DataFrame) -> pd.DataFrame:
    """The rows with values, and by how many times each overspends (0 if it does not)."""
    rows = table[table.status == "ok"]
    if rows.empty:
        raise InputError("the table has no row with a value")
    over = rows.spend > rows.budget * (1 + 1e-9)
    return rows.assign(_over=(rows.spend / rows.budget).where(over, 0.0))


def problem_and_case_columns(table: pd.DataFrame) -> list[str]:
    return list(dict.fromkeys(["problem", *case_columns(table)]))


def spends_in_budgets(rows: pd.DataFrame) -> pd.Series:
    """Empty where the budget is 0, or there is none."""
    return rows.spend / rows.budget.where(rows.budget.between(0, np.inf, "neither"))


def unit_of(rows: pd.DataFrame) -> str:
    """The unit of the values, if these rows all have the same."""
    found = rows.value_unit.fillna("").unique() if "value_unit" in rows.columns else []
    return str(found[0]) if len(found) == 1 else ""


def has_budget(rows: pd.DataFrame) -> bool:
    """False where a price is the only limit, so that the two optima are one."""
    return bool(np.isfinite(rows.budget).any())


def is_priced(rows: pd.DataFrame) -> bool:
    return "price" in rows.columns and rows.price.dtype.kind == "f" and bool(rows.price.any())


def terms_of(rows: pd.DataFrame) -> Terms:
    """Those of the first row."""
    price = rows.price.iloc[0] if "price" in rows.columns else 0.0
    return Terms(float(rows.budget.iloc[0]), float(price) if isinstance(price, float) else 0.0)


def axes_of(table: pd.DataFrame) -> list[str]:
    """The columns that the sweep varies. A budget that follows a share is not one of them."""
    names = [n for n in table.columns if n not in _NOT_SWEPT and not n.startswith(("gap_", "_"))]
    names = [n for n in names if n != "budget" or "budget_share" not in table.columns]
    return [name for name in names if table[name].nunique(dropna=False) > 1]


def case_columns(table: pd.DataFrame) -> list[str]:
    """Together these name one instance at one budget."""
    return list(dict.fromkeys(["instance", "seed", "budget", *axes_of(table)]))


def reference(table: pd.DataFrame, against: str | None) -> str:
    """The kind of optimum, hard or soft: as asked, or else the one known on more rows."""
    if against is None:
        known = {
            k: tuple(table.reindex(columns=[f"gap_{k}", f"gap_{k}_high", f"share_{k}"]).count())
            for k in ("soft", "hard")
        }
        return max(known, key=known.__getitem__)
    if against.removeprefix("adaptive_") not in ("hard", "soft"):
        raise unknown("optimum", against, ["adaptive_hard", "adaptive_soft"])
    return against.removeprefix("adaptive_")


def needs_shares(rows: pd.DataFrame, kind: str) -> bool:
    """Whether a negative value has left some policy with a share, but with no gap."""
    if f"share_{kind}" not in rows.columns:
        return False
    return bool(
        (rows[f"share_{kind}"].notna() & rows[f"gap_{kind}"].isna() & (rows.solver != "none")).any()
    )


def with_shares_as_gaps(rows: pd.DataFrame, kind: str) -> pd.DataFrame:
    """The columns of this kind of gap then hold the share, and the ends of its interval."""
    cases = rows.groupby(case_columns(rows), dropna=False).ngroup()
    nothing, best = (
        rows.value.where(rows.solver == name).groupby(cases).transform("first")
        for name in ("none", f"adaptive_{kind}")
    )
    shares = rows[f"share_{kind}"].replace([np.inf, -np.inf], np.nan)
    ends = [
        shares + ((end - rows.value) / (best - nothing)).fillna(0.0)
        for end in (rows.ci_low, rows.ci_high)
    ]
    gap, low, high = f"gap_{kind}", np.minimum(ends[0], ends[1]), np.maximum(ends[0], ends[1])
    return rows.assign(**{gap: shares, f"{gap}_low": low, f"{gap}_high": high})


def compared(rows: pd.DataFrame, kind: str) -> list[str]:
    """The policies whose gap is worth drawing."""
    hidden = {f"adaptive_{kind}", "adaptive_soft", "full_information"}
    hidden |= set() if has_budget(rows) else {"adaptive_hard"}
    finite = rows[np.isfinite(rows[f"gap_{kind}_low"]) & (rows.method != "bound")]
    names = in_ladder_order(name for name in finite.solver.unique() if name not in hidden)
    # Probing nothing would set the scale and flatten the rest. The ladder shows it.
    return [name for name in names if name != "none"] or names


def advantaged(rows: pd.DataFrame) -> set[str]:
    """The solvers of usable rows that had more than the optimum: more budget, or 2K medians."""
    return set(rows.solver[(rows["_over"] > 0) | (rows.solver == "lp_rounding_2k")].unique())


def soft_optimum_ends(rows: pd.DataFrame) -> pd.DataFrame:
    """The bracket behind each row's gaps: a value that is `reached`, and a `bound` on the best.

    A gap of 1 may have been raised to that, and then tells only that the row's own value is
    reached. So the best entry among a case's rows is the one that counts, in both columns.
    """
    maximum = rows.sense == "max"
    worse, better = (
        rows.ci_low.where(maximum, rows.ci_high),
        rows.ci_high.where(maximum, rows.ci_low),
    )

    def optimum(value: pd.Series, gap: pd.Series) -> pd.Series:
        gap = gap.where((gap > 0) & (gap < np.inf))
        return (value * gap).where(maximum, value / gap).mask(gap == 1, worse)

    reached, bound = optimum(better, rows.gap_soft_low), optimum(worse, rows.gap_soft_high)
    return pd.DataFrame({"reached": reached, "bound": bound})


def gap_band(rows: pd.DataFrame, kind: str, of_shares: bool = False) -> tuple[float, float, float]:
    """The mean is NaN where some optimum is only bracketed. That of gaps is geometric."""
    found = rows[[f"gap_{kind}{end}" for end in ("", "_low", "_high")]].to_numpy()
    with np.errstate(divide="ignore", invalid="ignore"):
        mean, low, high = _band(found) if of_shares else np.exp(_band(np.log(found)))
    return float(mean), float(low), float(high)


def _band(rows: Floats) -> Floats:
    """The mean of rows of a number and its two ends, and a band for that mean.

    The band starts from the means of each row's own interval, sampled or proven, and widens by the
    95% interval over instances.
    """
    count, means, errors = len(rows), rows.mean(axis=0), np.zeros(3)
    if count > 1:
        from scipy.special import stdtrit

        errors = np.nan_to_num(
            stdtrit(count - 1, 0.975) * rows.std(axis=0, ddof=1) / np.sqrt(count)
        )
    low = max(means[1] - errors[1], min(0.0, rows[:, 1].min()))
    return np.array([means[0], low, means[2] + errors[2]])


def summary(table: pd.DataFrame) -> pd.DataFrame:
    """One row for each problem and solver."""
    rows, in_shares = [], [kind for kind in ("hard", "soft") if needs_shares(table, kind)]
    for problem, own in table.groupby("problem", sort=False):
        for solver in in_ladder_order(own.solver):
            every = own[own.solver == solver]
            done = every[every.status == "ok"]
            with np.errstate(divide="ignore"):
                gaps = {
                    f"{name} gap_{kind}": value
                    for kind in ("hard", "soft")
                    for name, value in (
                        ("mean", np.exp(np.log(done[f"gap_{kind}"]).mean())),
                        ("worst", done[f"gap_{kind}"].max()),
                    )
                }
            for kind in in_shares:
                shares = done[f"share_{kind}"]
                gaps |= {f"mean share_{kind}": shares.mean(), f"worst share_{kind}": shares.min()}
            spent = spends_in_budgets(done).max()
            rows.append(
                {
                    "problem": problem,
                    "solver": solver,
                    "rows": len(done),
                    "no value": len(every) - len(done),
                    **gaps,
                    "most spend / C": spent,
                }
            )
    return pd.DataFrame(rows).dropna(axis=1, how="all")
