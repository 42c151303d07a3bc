"""The source of users' algorithms, as rows of the catalog. It is only ever shown, never run."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from ...catalog.store.schema import Row, storable
from ...datasets.text.python_source import source_bytes, source_text
from ...solvers.plugin import bundle_of
from ...solvers.plugin_source import Bundle, ModuleSource
from .experiment import Cell

_LOST = "\N{REPLACEMENT CHARACTER}"


def source_rows(cells: Iterable[Cell]) -> Iterator[Row]:
    """A path is the one by which the module is imported, so it tells nothing of the user's disk."""
    cells = list(cells)
    bundles = {
        (cell.algorithm.name, cell.algorithm.version_for(cell.problem)): bundle
        for cell in cells
        if (bundle := bundle_of(cell.algorithm))
    }
    functions = (function for cell in cells for function in cell.problem.code)
    bundles |= {(one.name, one.version): one.bundle for one in functions if one.bundle}
    for (algorithm, version), bundle in bundles.items():
        for module in bundle.sources:
            ending = "/__init__.py" if module.is_package else ".py"
            yield {
                "algorithm": algorithm,
                "algorithm_version": version,
                "path": storable(module.name.replace(".", "/") + ending),
                "text": source_text(module.text),
            }


def source_faults(rows: Iterable[Mapping[str, str]]) -> Iterator[str]:
    """A version is a hash of its source, so it shows a text that was changed or left out."""
    texts: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for row in rows:
        texts[row["algorithm"], row["algorithm_version"]][row["path"]] = row["text"]
    for (algorithm, version), files in texts.items():
        digest = Bundle(tuple(sorted(_module(*file) for file in files.items()))).digest
        # Bytes that are not text, as in a comment, cannot be had back.
        if not version.startswith(digest) and not any(_LOST in text for text in files.values()):
            yield f"The stored source of {algorithm} is not that of its version {version}."


def _module(path: str, text: str) -> ModuleSource:
    name = path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
    return ModuleSource(name, path, source_bytes(text), path.endswith("/__init__.py"))
