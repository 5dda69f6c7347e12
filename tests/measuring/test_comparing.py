"""`compare`, and the paired intervals behind it."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import probegap
from support.made_up import case, table_of

both_senses = pytest.mark.parametrize("sense", ["min", "max"])


def exact(sense, costs, budgets=(2.0,), **labels):
    """`greedy` has these costs on as many instances, where `best_set` has 100."""
    return table_of(
        *(
            case(sense, budget, seed=seed, greedy=(cost, cost), best_set=(100, 100), **labels)
            for seed, cost in enumerate(costs)
            for budget in budgets
        )
    )


@both_senses
def test_the_ratio_is_a_geometric_mean_with_students_interval(sense):
    costs = np.array([80, 100, 125, 100 / 1.1, 110])
    (row,) = probegap.compare(exact(sense, costs), "greedy", "best_set").itertuples()
    logs = np.log(100 / costs)
    ends = np.exp(stats.t.interval(0.95, 4, logs.mean(), stats.sem(logs)))
    assert (row.problem, row.cases, row.wins, row.losses, row.ties) == ("tsp", 5, 2, 2, 1)
    assert [row.ratio, row.low, row.high] == pytest.approx([1, *ends])
    assert probegap.compare(exact(sense, [50, 80]), "greedy", "best_set").ratio[0] == pytest.approx(
        math.sqrt(2.5)
    )


def test_more_budgets_of_the_same_instances_narrow_nothing():
    once, often = (
        probegap.compare(exact("min", [80, 95, 120], budgets), "greedy", "best_set").iloc[0]
        for budgets in ([1.0], [1.0, 2.0, 3.0, 4.0])
    )
    assert (once.cases, often.cases) == (3, 12)
    assert [often.low, often.high] == pytest.approx([once.low, once.high])


def test_groups_may_be_several_or_none_and_unpaired_cases_drop_out():
    table = pd.concat([exact("min", [80, 90], [1.0, 2.0]), exact("max", [50], problem="knapsack")])
    table = table[~((table.solver == "best_set") & (table.seed == 1) & (table.budget == 2))]
    found = probegap.compare(table, "greedy", "best_set", by=["problem", "budget"])
    assert list(found.columns) == [
        "problem", "budget", "cases", "ratio", "low", "high", "wins", "losses", "ties",
    ]  # fmt: skip
    assert list(found.cases) == [2, 1, 1]
    assert list(probegap.compare(table, "greedy", "best_set", by=None).cases) == [4]


def test_joined_tables_of_unnamed_instances_are_paired_in_their_order():
    def measured(high):
        items = [{"values": [0, high], "probs": [0.5, 0.5]}, {"values": [1], "probs": [1]}]
        instance = probegap.from_dict({"problem": "max_element", "items": items})
        return probegap.measure(instance, 1, ["none", "greedy"])

    (row,) = probegap.compare(pd.concat(map(measured, (2, 4))), "greedy", "none").itertuples()
    assert row.cases == 2 and row.ratio == pytest.approx(math.sqrt(1.5 * 1.25)) and row.low < 1.25


def test_without_a_finite_ratio_the_wins_are_still_counted():
    zero, negative = (exact("min", [cost, 90]) for cost in (0, 50))
    negative.loc[0, ["value", "ci_low", "ci_high"]] = -5
    for table, ratio in ((zero, math.inf), (negative, math.nan)):
        (row,) = probegap.compare(table, "greedy", "best_set").itertuples()
        assert row.wins == 2 and row.ratio == pytest.approx(ratio, nan_ok=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("gredy", "best_set"), "did you mean 'greedy'"),
        (("greedy", "best_set", "famly"), "unknown column"),
        (("greedy", "best_set", "value"), "belongs to one row"),
    ],
)
def test_a_wrong_name_is_refused(arguments, message):
    with pytest.raises(probegap.InputError, match=message):
        probegap.compare(exact("min", [90]), *arguments)


def test_pairing_tells_apart_two_sets_whose_own_intervals_overlap():
    """The second set lacks one item of twenty. The values are exact by a formula, or sampled."""
    instance = probegap.generate("jobs", n=30)
    for name, size in (("more", 20), ("fewer", 19)):
        probegap.register_solver(name)(lambda case, size=size: case.probe(range(size)))

    def measured(seed, **options):
        return probegap.measure(instance, 20, ["more", "fewer"], seed, **options)

    truth = probegap.compare(measured(0), "more", "fewer").ratio[0]
    tables = [measured(seed, evaluation="monte_carlo", trials=190) for seed in range(60)]
    paired = pd.concat(probegap.compare(table, "more", "fewer") for table in tables)
    alone = probegap.compare(tables[0].drop(columns="batch_errors"), "more", "fewer").iloc[0]
    assert ((paired.low < truth) & (truth < paired.high)).sum() >= 53
    assert alone.ties == 1 and alone.high - alone.low > 3 * (paired.high - paired.low).median()
    assert paired.wins.sum() > 20 and paired.losses.sum() == 0


def test_shares_are_of_each_optimums_gain_and_1_where_nothing_gains():
    rows = {"none": 100, "greedy": 94, "adaptive_hard": 92, "adaptive_soft": 88}
    table = table_of(case(**{name: (cost, cost) for name, cost in rows.items()}))
    assert list(table.share_hard) == pytest.approx([0, 0.75, 1, 1.5])
    assert list(table.share_soft) == pytest.approx([0, 0.5, 2 / 3, 1])
    assert set(probegap.measure(probegap.generate("jobs", n=3), 0).share_hard[:-1]) == {1}
    assert table_of(case(greedy=(94, 94), adaptive_hard=(92, 92))).share_hard.isna().all()
