# The optimal policy that probes in two batches. rounds_N allows N of them.
names: [two_rounds]
