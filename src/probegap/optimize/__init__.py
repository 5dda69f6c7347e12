"""General tools of optimisation: linear and integer programs, flows, cuts and prices."""
