"""Stations filled one after another by the tasks' priorities, for a first line under any rules."""
