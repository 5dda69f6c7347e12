# The optimal adaptive policy that keeps the budget on average.
names: [adaptive_soft]
