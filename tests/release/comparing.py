"""What must stay as a release gave it, and the few values that were changed on purpose."""

import json

import pandas as pd
import pytest

import probegap

FOR_PEOPLE = ["detail", "seconds", "statement", "notices", "note", "versions"]


def corrected(old, new, release):
    """The rows whose results changed on purpose since this release, each checked in its own way."""
    details, first = old.detail.astype("str").fillna(""), release == "6ec8f75"
    # The k-median rounding is now one with a proof, and may probe another set.
    rounded = (old.problem == "k_median") & old.solver.str.contains("lp_(?:rounding|within|spend)")
    rounded &= old.probes.astype("str").fillna("") != new.probes.astype("str").fillna("")
    assert (new.spend <= 5 * new.budget)[rounded].all()
    # Sizes on a grid were valued as if they were rounded up, which can only have lost profit.
    gridded = details.str.contains("sizes rounded up")
    assert (new.ci_high >= old.ci_low * (1 - 1e-9))[gridded].all()
    # The paper's greedy no longer pays for probes that it does not use.
    unused = first & details.str.contains("the unprobed solution is the better one")
    assert (new.spend[unused] == 0).all()
    assert list(new.value[unused]) == pytest.approx(list(old.value[unused]), rel=1e-9)
    # A tour crosses each cut twice.
    halved = first & (old.solver == "lp_bound") & (old.problem == "tsp")
    assert list(new.value[halved]) == pytest.approx(list(2 * old.value[halved]), rel=1e-9)
    # A better approximation for large makespans.
    pooled = details.str.contains("longest job first") & new.detail.astype(str).str.contains("pool")
    assert new.value[pooled].between(old.ci_low[pooled], old.ci_high[pooled]).all()
    # Control variates narrow the intervals of evaluation=monte_carlo.
    narrowed = (old.method == "monte_carlo") & ~(rounded | gridded | pooled)
    narrowed &= new.ci_high - new.ci_low < (old.ci_high - old.ci_low) / 2
    assert new.value[narrowed].between(old.ci_low[narrowed], old.ci_high[narrowed]).all()
    return rounded | gridded | unused | halved | pooled | narrowed


def assert_kept(old, new, where=""):
    """All that `old` holds is in `new`. A mapping may have gained keys."""
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), where
        for key in old.keys() - set(FOR_PEOPLE):
            assert_kept(old[key], new[key], f"{where}/{key}")
    elif isinstance(old, list):
        assert len(old) == len(new), where
        for index, (before, after) in enumerate(zip(old, new, strict=True)):
            assert_kept(before, after, f"{where}/{index}")
    else:
        assert new == (pytest.approx(old, rel=1e-9) if isinstance(old, float) else old), where


def frame_of(rows):
    return pd.DataFrame(rows["data"], columns=rows["columns"])


def assert_same_table(old, new, release):
    """Later releases may add columns, solvers and records. Returns the rows that were corrected."""
    assert [name for name in new.columns if name in old.columns] == list(old.columns)
    named_by = "file" if "file" in old else "solver" if "budget" in old else None
    if named_by in old and "claim" not in old:
        new = new[new[named_by].isin(old[named_by])].reset_index(drop=True)
    changed = pd.Series(False, old.index)
    if "gap_soft_high" in old:
        changed = corrected(old, new, release)
        # A bracket rests on all rows of its case, and a tour's bound is tighter than at first.
        cases = old.instance + old.budget.astype(str)
        moved = cases.isin(cases[changed]) | ((old.problem == "tsp") & (release == "6ec8f75"))
        for kind in ("hard", "soft"):
            loose = moved & old[f"gap_{kind}"].isna()
            for column in (f"gap_{kind}_low", f"gap_{kind}_high"):
                old[column] = old[column].mask(loose, new[column])
            # Later solvers join where an optimum is skipped, and may only narrow its bracket.
            low, high, is_open = f"gap_{kind}_low", f"gap_{kind}_high", old[f"gap_{kind}"].isna()
            assert not ((new[low] < old[low] * (1 - 1e-9)) | (new[high] > old[high] * (1 + 1e-9)))[
                is_open & ~changed
            ].any()
            for column in (low, high):
                old[column] = old[column].mask(is_open, new[column])
    columns = [name for name in old.columns if name not in FOR_PEOPLE]
    old = old.astype({name: new[name].dtype for name in columns if old[name].isna().all()})
    pd.testing.assert_frame_equal(
        old.loc[~changed, columns], new.loc[~changed, columns], rtol=1e-9, atol=0
    )
    return old[changed]


def assert_as_good(old, new):
    """A plan is a heuristic, and may have more candidates. The old ones keep their results."""
    by_model = {candidate["model"]: candidate for candidate in new["candidates"]}
    for candidate in old["candidates"]:
        assert_kept(candidate | {"chosen": False}, by_model[candidate["model"]] | {"chosen": False})
    assert old.keys() <= new.keys() and old["low"] <= new["value"] <= old["high"]
    for key in ("format", "kind", "budget", "baseline", "instance", "samples"):
        assert_kept(old[key], new[key], key)


def assert_as_sure(old, new):
    """`holdout` now fits on nine tenths of the rows, and not on half.

    Its `gain` is against what the fit picks with no probes, so it can move by more than the noise.
    """
    assert list(new.columns) == list(old.columns) and list(new.solver) == list(old.solver)
    assert new.held_out.between(old.held_out_low, old.held_out_high).all()


def _assert_same_document(old, new, name):
    old.get("config", {}).pop("plugins", None)  # Their paths are absolute.
    old.pop("caveats", None)
    for before, after in ((old, new), (old.get("insights", {}), new.get("insights", {}))):
        if "plan" in after or "tree" in after:  # A run leaves the held-out rows to its plan.
            before.pop("held_out", None)
        if isinstance(before.get("plan"), dict):
            assert_as_good(before.pop("plan"), after["plan"])
    assert_as_good(old, new) if name == "plan.json" else assert_kept(old, new, name)


def assert_same_files(old, new):
    release = old.parent.name
    for name in json.loads((old / ".probegap" / "written.json").read_text())["files"]:
        assert (new / name).is_file(), name
        if name.endswith(".csv"):
            assert_same_table(pd.read_csv(old / name), pd.read_csv(new / name), release)
        elif name.endswith(".parquet"):
            assert_same_table(probegap.read_results(old), probegap.read_results(new), release)
        elif name.endswith(".yaml") and not name.startswith(".hydra"):
            assert probegap.load(old / name).to_dict() == probegap.load(new / name).to_dict()
        elif name.endswith(".json"):
            before, after = (json.loads((folder / name).read_text()) for folder in (old, new))
            _assert_same_document(before, after, name)
