# The optimal lottery over sets, which keeps the budget on average.
names: [mixed_set]
