"""The rules beyond the textbook line, by the names under which algorithms declare them."""

from .rule_table import RULES

FEATURES = tuple(dict.fromkeys(rule.feature for rule in RULES if rule.feature))
