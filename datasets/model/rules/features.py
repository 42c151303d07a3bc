"""The rules beyond the textbook line, by the names under which algorithms declare them."""

from .rule_table import RULES

FEATURES = tuple(dict.fromkeys(rule.feature for rule in RULES if rule.feature))
# Those that depend on the question. `start` covers moves, their limit, kept robots and locks;
# `wages` are a feature only where the cost is an objective; `functions` are a user's own
# objectives and constraints.
QUESTION_FEATURES = ("start", "max_investment", "wages", "confidence", "functions")
