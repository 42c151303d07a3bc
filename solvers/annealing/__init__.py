"""Simulated annealing for every layout, rule and objective: one kernel, made of parts."""
