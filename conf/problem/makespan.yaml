# Assign jobs of random length to identical machines, for the least load on the fullest.
name: makespan
machines: null  # A generator picks a number, and an instance file has its own.
