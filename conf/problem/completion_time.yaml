# Order jobs of random length on one machine, for the least weighted sum of finishing times.
name: completion_time
