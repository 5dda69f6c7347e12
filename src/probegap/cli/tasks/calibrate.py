"""task=calibrate: time real work on this machine, and fit the cost model's prices to it."""

import numpy as np
import pandas as pd

from probegap.calibration.fitting import fitted_prices, price_list, timed
from probegap.calibration.workloads import workloads
from probegap.cli.config.request import Request
from probegap.io.results import to_csv
from probegap.runner.folder import holding
from probegap.runtime import cost, kernels
from probegap.runtime.progress import progress_bar

FILES = ("prices.toml", "prices.csv", "timings.csv")


def _spread(ratios: pd.Series) -> str:
    low, middle, high = np.quantile(ratios, [0.05, 0.5, 0.95])
    return f"{middle:.2g} times the measured time, and nine in ten are from {low:.2g} to {high:.2g}"


def run(request: Request) -> int:
    request.accept_only()
    kernels.set_threads(1)  # The prices are for one core, as in a sweep that uses them all.
    with holding(request.out) as folder:
        folder.check_free(FILES)
        loads, timings = list(workloads()), []
        with progress_bar(len(loads), 0, "workload", "calibrate") as bar:
            for load in loads:
                timings.append(timed(load))
                bar.update()
        fitted = fitted_prices(timings)
        with cost.priced_at(fitted):
            again = [cost.seconds(**timing.counts) for timing in timings]
        table = pd.DataFrame(timings).drop(columns="counts").assign(refitted=again)
        prices = pd.DataFrame({"shipped": cost.prices(), "measured": fitted})
        folder.set_aside("timings.csv", "prices.")
        folder.write("timings.csv", to_csv(table))
        folder.write("prices.csv", to_csv(prices.reset_index(names="operation")))
        folder.write("prices.toml", price_list(fitted))
    print(
        f"Of {len(table)} predictions, the median is {_spread(table.predicted / table.measured)}.",
        f"With the measured prices it is {_spread(table.refitted / table.measured)}.",
        f"To use them, copy {folder.path / 'prices.toml'} over {cost.PRICE_LIST}.",
        sep="\n",
    )
    return 0
