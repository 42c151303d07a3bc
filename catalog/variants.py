"""The variants of problems, in the words of titles."""

from collections.abc import Collection

from .store.schema import ProblemRow, function_versions


def variant_names(problems: Collection[ProblemRow]) -> dict[ProblemRow, dict[str, str]]:
    """Today's line and the versions of a user's functions are named only where several meet."""
    starts = {(one.instance_hash, one.start_line) for one in problems if one.start_line}
    versions = {pair for one in problems for pair in function_versions(one.functions)}
    usual = {}
    if len(starts) == len(dict(starts)):
        usual["start_line"] = "today's line"
    if len(versions) == len(dict(versions)):
        usual["functions"] = ""
    return {
        problem: {name: usual.get(name, str(value)) for name, value in problem.variants.items()}
        for problem in problems
    }
