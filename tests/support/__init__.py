"""What the tests share. The other folders mirror the packages of `src/probegap`."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# CI draws a few seeds for each property. PROBEGAP_TEST_SEEDS=100 makes it a long hunt.
SEEDS = range(int(os.environ.get("PROBEGAP_TEST_SEEDS", "8")))
