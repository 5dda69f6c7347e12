import os

# CI draws a few seeds for each property. PROBEGAP_TEST_SEEDS=100 makes it a long hunt.
SEEDS = range(int(os.environ.get("PROBEGAP_TEST_SEEDS", "8")))
