"""The specialised searches for the cycle time or the stations of a straight or U line with no rule.

Their dominance rules and bounds do not survive a factory's rules.
"""
