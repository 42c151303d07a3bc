"""Pareto analysis: joint fronts, knee points, indicators, and their tables and plots."""
