"""The benchmark suites: fixed cases with reference values, and the leaderboard on them."""
