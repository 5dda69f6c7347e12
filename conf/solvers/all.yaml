# Every solver that applies to the problem, those of plug-ins included.
names: all
