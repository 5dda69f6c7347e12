# A good adaptive policy under a hard budget, at any size.
names: [adaptive_lookahead]
