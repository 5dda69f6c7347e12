# The optimal adaptive policy that keeps the budget on every run.
names: [adaptive_hard]
