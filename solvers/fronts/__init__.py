"""Pareto fronts: NSGA-II, Dou's MOPSO, and the sweep that `auto` uses on straight and U lines."""
