"""How closely the hard optimum is pinned, judged by gains over no probes.

The figure is the gain of the cautious end of `hard_bound`, divided by that of our best policy under
a hard budget. Each case is stored as it ends, so a second run goes on where the first one stopped.
"""

import pandas as pd
from widths import arguments, rows_of

SOLVERS = ["none", "searched_set", "adaptive_lookahead", "hard_bound"]
TIME_LIMITS = {40: 60, 200: 300}
TARGET, HARDER = 1.1, {"knapsack_sizes": 1.5, "makespan": 2.0}


def ratio(rows: pd.DataFrame) -> float:
    sign = 1 if rows.sense.iloc[0] == "max" else -1
    gains = sign * (rows[["value", "ci_low", "ci_high"]] - rows.value["none"])
    return gains.loc["hard_bound"].max() / gains.value.drop("hard_bound").max()


def main() -> None:
    given, folder = arguments(__doc__, "outputs/gains")
    print("| Problem | n | Ratio on each seed | Target | Slowest row |\n" + "| --- " * 5 + "|")
    for n in given.sizes:
        for problem in given.problems:
            how = (n / 10, SOLVERS, TIME_LIMITS[n], folder)
            tables = [rows_of(problem, n, seed, *how) for seed in range(given.seeds)]
            ratios, target = list(map(ratio, tables)), HARDER.get(problem, TARGET)
            cells = [
                f"`{problem}`",
                str(n),
                ", ".join(f"{each:.3f}" for each in ratios),
                f"{target:g}{'' if all(each <= target for each in ratios) else ', missed'}",
                f"{max(rows.seconds.max() for rows in tables):.0f} s",
            ]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
