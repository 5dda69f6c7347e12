"""Theorem 4.5 and Appendix A: where a set does lose much. Each tests a formula at finite sizes."""

import math
from collections.abc import Iterator

from probegap.evaluate.estimate import ratio
from probegap.generators import generate
from probegap.study.claims.ledger import Check, Trial, Trials, claim
from probegap.study.claims.packing import every_set


def constructions(form: str) -> Trials:
    def applies(r: int, t: int) -> bool:
        distinct = (r + 2) / 2 ** (r + 1)
        return r > 2 * math.log2(t) if form == "printed" else 2 * t * distinct <= 1

    def trials() -> Iterator[Trial]:
        for r in (4, 6, 8, 10, 12):
            for t in (t for t in (2, 4, 8, 16, 32, 64, 128, 256) if applies(r, t)):
                yield Trial(generate("k_median_lower_bound", r=r, t=t, form=form), 2.0 * (r + 1))

    return trials


def polynomial_gap(trial: Trial) -> Check:
    """The proof puts a set at 2^−(r+2) or more and ADAPT at 2^−r/t² or less: a gap of t²/4."""
    t = sum(item.cost > 1 for item in trial.instance.items) // 2
    gap = ratio(trial.value("best_set"), trial.adapt)
    return Check(t**2 / 4 / gap, details={"ratio": "(t^2 / 4) / gap", "t": t, "gap": gap})


for _form in ("printed", "repaired"):
    _statement = f"Items as centres, the {_form} instance: the gap is at least t²/4"
    claim(f"4.5-{_form}", _statement, 1, constructions(_form))(polynomial_gap)


def reductions() -> Iterator[Trial]:
    for n in range(3, 9):
        for seed in range(5):
            yield Trial(generate("set_cover_reduction", n=n, seed=seed), float(n))


@claim("A.1", "Probing a cover gives at most nγ/2ⁿ, and any other set at least γ", 1, reductions)
def set_cover(trial: Trial) -> Check:
    *covers, everything = (set(item.keys["covers"]) for item in trial.instance.items)
    n, gamma, worst = len(covers), trial.instance.items[-1].mean, 0.0
    for chosen, reward in every_set(trial).items():
        is_cover = set().union(*(covers[i] for i in chosen if i < n)) == everything
        worst = max(worst, -reward / (n * gamma / 2**n) if is_cover else ratio(gamma, -reward))
    return Check(worst)


def coins() -> Iterator[Trial]:
    for n in (3, 4, 6, 8, 12, 16, 24, 32, 64):
        yield Trial(generate("min_element_gap", n=n), 2.0)


@claim("A-min-element", "The minimum of n fair coins has a gap of 2^(n−3) at budget 2", 1, coins)
def minimum_of_coins(trial: Trial) -> Check:
    gap, formula = ratio(trial.value("best_set"), trial.adapt), 2.0 ** (trial.problem.n - 3)
    return Check(max(ratio(formula, gap), ratio(gap, formula)), details={"gap": gap})
