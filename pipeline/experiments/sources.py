"""The source of users' algorithms, as rows of the catalog. It is only ever shown, never run."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ...catalog.store.schema import Row, storable
from ...datasets.text.python_source import source_bytes, source_text
from ...solvers.plugin import bundle_of
from ...solvers.plugin_source import Bundle, ModuleSource
from .experiment import Cell
from .program import PREFIX, Program, ProgramFile, digest_of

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
    programs = {
        (cell.algorithm.name, cell.algorithm.version_for(cell.problem)): program
        for cell in cells
        if (program := getattr(cell.algorithm, "program", None))
    }
    for (algorithm, version), program in programs.items():
        for row in _file_rows(program):
            yield {"algorithm": algorithm, "algorithm_version": version, **row}


def source_faults(rows: Iterable[Mapping[str, Any]]) -> Iterator[str]:
    """A version is a hash of its source, so it shows a text that was changed or left out."""
    versions: dict[tuple[str, str], dict[str, Mapping[str, Any]]] = defaultdict(dict)
    for row in rows:
        versions[row["algorithm"], row["algorithm_version"]][row["path"]] = row
    for (algorithm, version), files in versions.items():
        if algorithm.startswith(PREFIX):
            digest = _program_digest(files.values())
        elif any(_LOST in row["text"] for row in files.values()):
            continue  # bytes that are not text, as in a comment, cannot be had back
        else:
            modules = (_module(path, row["text"]) for path, row in files.items())
            digest = Bundle(tuple(sorted(modules))).digest
        if not version.startswith(digest):
            yield f"The stored source of {algorithm} is not that of its version {version}."


def _module(path: str, text: str) -> ModuleSource:
    name = path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
    return ModuleSource(name, path, source_bytes(text), path.endswith("/__init__.py"))


def _file_rows(program: Program) -> Iterator[Row]:
    """A file is stored as text if that gives back its very bytes."""
    for path, data in program.files:
        text = None if b"\0" in data else source_text(data)
        if text is not None and source_bytes(text) == data:
            yield {"path": path, "text": text}
        else:
            yield {"path": path, "data": data}


def _program_digest(rows: Iterable[Mapping[str, Any]]) -> str:
    return digest_of(
        ProgramFile(row["path"], row["data"] if row["text"] is None else source_bytes(row["text"]))
        for row in rows
    )
