"""What the rest of the reader knows of the rules that stand in columns beside the tasks."""

from enum import StrEnum, auto


class Rule(StrEnum):
    """Each is a role in `--columns`, and a group of header words in `rules/words.toml`."""

    STATION = auto()
    ZONE = auto()
    TOOL = auto()
    SIDE = auto()
    TOGETHER = auto()
    APART = auto()


RULES = tuple(Rule)


def claiming_rule(header: str) -> str | None:
    """The rule that a header names outright, as `amount: risk` does. Its column is no other's."""
    return "amount" if header.lower().startswith("amount:") else None
