"""General tools of optimisation: linear and integer programs, cuts and prices."""
