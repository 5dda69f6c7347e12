"""Reading large files of samples, beside pandas: python benchmarks/reading.py [FORM ...]

pandas is told what each column holds and checks nothing, so it shows the least that reading costs.
Both sides end with each item's distinct values and their counts. Times are processor seconds over
all threads, which other work on the machine changes less than wall time.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from harness import apart, hardware, peak_gib

import probegap

HOSTS = [f"host-{letter}" for letter in "abcdefghijklmnopqrst"]


def long_table(rows: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "timestamp": 1_772_323_200 + np.arange(rows) // len(HOSTS),
            "item": pd.Categorical.from_codes(np.arange(rows) % len(HOSTS), HOSTS),
            "value": rng.lognormal(3, 0.5, rows).round(3),
        }
    )


def wide_table(rows: int) -> pd.DataFrame:
    samples = np.random.default_rng(0).lognormal(3, 0.5, (rows, 4)).round(3)
    return pd.DataFrame(samples, columns=HOSTS[:4])


def with_units(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(value=frame.value.astype(str) + " ms")


def without_units(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(value=frame.value.str.removesuffix(" ms").astype(float))


@dataclass(frozen=True)
class Form:
    title: str
    write: Callable[[int, Path], object]
    read: Callable[[Path], pd.DataFrame] = pd.read_csv
    suffix: str = ".csv"


FORMS = {
    "long": Form("Long CSV", lambda rows, file: long_table(rows).to_csv(file, index=False)),
    "wide": Form("Wide CSV", lambda rows, file: wide_table(rows).to_csv(file, index=False)),
    "quoted": Form(
        "Long CSV, names in quotes",
        lambda rows, file: long_table(rows).to_csv(file, index=False, quoting=2),
    ),
    "commas": Form(
        "Long CSV, decimal commas",
        lambda rows, file: long_table(rows).to_csv(file, index=False, sep=";", decimal=","),
        lambda file: pd.read_csv(file, sep=";", decimal=","),
    ),
    "units": Form(
        "Long CSV, units in cells",
        lambda rows, file: with_units(long_table(rows)).to_csv(file, index=False),
        lambda file: without_units(pd.read_csv(file)),
    ),
    "gzip": Form(
        "Long CSV, gzip",
        lambda rows, file: long_table(rows).to_csv(
            file, index=False, compression={"method": "gzip", "compresslevel": 1}
        ),
        suffix=".csv.gz",
    ),
    "json": Form(
        "JSON lines",
        lambda rows, file: long_table(rows)[["item", "value"]].to_json(
            file, orient="records", lines=True
        ),
        lambda file: pd.concat(pd.read_json(file, lines=True, chunksize=100_000)),
        ".jsonl",
    ),
    "parquet": Form(
        "Parquet", lambda rows, file: long_table(rows).to_parquet(file), pd.read_parquet, ".parquet"
    ),
}


@dataclass(frozen=True)
class Reading:
    seconds: float
    gib: float
    means: dict[str, float]


def write(form: str, rows: int, file: Path) -> None:
    FORMS[form].write(rows, file)


def ours(file: Path) -> Reading:
    from_samples = probegap.from_samples  # Its imports are not timed.
    start = time.process_time()
    items = from_samples(file, problem="min_element").items
    seconds = time.process_time() - start
    return Reading(seconds, peak_gib(), {item.name: item.values @ item.probs for item in items})


def theirs(form: str, file: Path) -> Reading:
    start = time.process_time()
    frame = FORMS[form].read(file)
    columns = frame.groupby("item").value if "item" in frame else frame.items()
    counted = {name: np.unique(column, return_counts=True) for name, column in columns}
    seconds = time.process_time() - start
    means = {name: np.average(values, weights=times) for name, (values, times) in counted.items()}
    return Reading(seconds, peak_gib(), means)


def compared(form: str, rows: int, folder: Path) -> tuple[Reading, Reading]:
    file = folder / f"samples{FORMS[form].suffix}"
    apart(write, form, rows, file)
    own, peer = apart(ours, file), apart(theirs, form, file)
    if own.means.keys() != peer.means.keys() or not all(
        np.isclose(mean, peer.means[name], rtol=1e-9) for name, mean in own.means.items()
    ):
        raise RuntimeError(f"probegap and pandas read {form} differently")
    return own, peer


def command_seconds(*words: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *words], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def inspect_line(folder: Path) -> str:
    """This alone is wall time, since it is what a person waits for."""
    write("long", 10_000, file := folder / "small.csv")
    words = [str(Path(__file__).parents[1] / "run.py"), "task=inspect", f"samples={file}"]
    own = min(command_seconds(*words) for _ in range(5))
    peer = min(command_seconds("-c", "import pandas") for _ in range(5))
    return f"`task=inspect` on 10,000 rows: {own:.2f} s, {own / peer:.1f}× importing pandas."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("forms", nargs="*", metavar="FORM", help=", ".join(FORMS))
    parser.add_argument("--rows", type=int, nargs="+", default=[1_000_000, 10_000_000])
    options = parser.parse_args()
    if unknown := set(options.forms) - FORMS.keys():
        parser.error(f"unknown form {min(unknown)}")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Its idle threads spin, which would count as work.
    print(f"{hardware()}\n")
    print("| File | Rows | Seconds | Against pandas | GiB | Against pandas |")
    print("| --- | --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for form in options.forms or FORMS:
            for rows in options.rows:
                own, peer = compared(form, rows, Path(folder))
                print(
                    f"| {FORMS[form].title} | {rows:,} | {own.seconds:.1f} "
                    f"| {own.seconds / peer.seconds:.1f}× | {own.gib:.2f} "
                    f"| {own.gib / peer.gib:.1f}× |",
                    flush=True,
                )
        print(f"\n{inspect_line(Path(folder))}")


if __name__ == "__main__":
    main()
