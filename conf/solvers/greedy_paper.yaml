# The greedy set, followed by the paper's own second stage.
names: [greedy_paper]
