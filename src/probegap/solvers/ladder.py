"""The order in which solvers are listed: from probing nothing to probing everything."""

import re
from collections.abc import Iterable

LADDER = (
    "none", "dgv", "fixed_order", "random", "greedy_paper", "greedy", "lp_within_budget",
    "lp_rounding_paper",
    "lp_rounding_printed", "lp_rounding", "lp_rounding_2k", "greedy_at_lp_spend", "searched_set",
    "best_set", "set_bound", "best_order", "mixed_set", "adaptive_greedy", "two_rounds",
    "adaptive_lookahead", "adaptive_priced", "adaptive_hard", "hard_bound", "best_order_soft",
    "adaptive_soft", "sampled_bound", "bound", "lp_bound", "full_information",
)  # fmt: skip
AS_INDEPENDENT = "_as_independent"


def rounds_of(solver: str) -> int:
    """The N of `rounds_N` or `greedy_rounds_N`, and otherwise 0."""
    numbered = re.fullmatch(r"(?:greedy_)?rounds_(\d+)", solver)
    return int(numbered[1]) if numbered else 0


def in_ladder_order(solvers: Iterable[str]) -> list[str]:
    def rung(name: str) -> tuple[float, int]:
        if rounds := rounds_of(name):
            return LADDER.index("two_rounds") + 0.5, rounds
        return LADDER.index(name) if name in LADDER else LADDER.index("best_set") - 0.5, 0

    return sorted(dict.fromkeys(solvers), key=rung)


def is_ours(solver: str) -> bool:
    """By name alone, since a report is drawn without the plug-ins that made its table."""
    name = solver.removesuffix(AS_INDEPENDENT)
    return name in LADDER or bool(rounds_of(name))
