"""Writing an instance in any of the formats, and saying what that format cannot hold."""

import os
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np

from .formats import document_writer, tagged, untagged
from .model.draft import READ_AS, ReadOptions
from .model.errors import InputError, unknown
from .model.instance import Instance
from .model.rules.rule_table import RULES, Kind
from .reader import read_data
from .text.files import write_file

FORMATS = ("yaml", "json", "xlsx", "csv", "tsv", "tagged", "alb", "in2", "alwabp")
_BY_SUFFIX = {name: name for name in FORMATS} | {"yml": "yaml", "txt": "tagged"}
_PARTS = {
    "tasks": "task ids",
    "robots": "robot names",
    "descriptions": "task descriptions",
    "stations": "the number of stations",
    "time_unit": "the time unit",
    "max_cycle_time": "the cycle time",
    "design": "demand, availability and max_machines",
}
_LOST_RULE = {
    Kind.GROUPS: "the tasks that must be {}",
    Kind.MODELS: "the product {} (each time is now their mean by share, so a line that fits it "
    "may be too slow for one model)",
}


def save(instance: Instance, path: str | os.PathLike[str], format: str | None = None) -> list[str]:
    """Write an instance, by default in the format that the suffix names.

    Args:
        format: `yaml`, `json`, `xlsx`, `csv`, `tsv`, `tagged`, `alb`, `in2` or `alwabp`.

    Returns:
        What the format cannot hold, as found by reading it back. YAML and JSON hold it all.

    Raises:
        InputError: The format is unknown, would change times or arcs, or cannot be written.
    """
    path = Path(path)
    if format is None and (format := _BY_SUFFIX.get(path.suffix[1:].lower())) is None:
        raise InputError(
            f"cannot tell a format from the name {path}; end it in .yaml, .json, .xlsx, .csv, "
            ".tsv, .txt (tagged), .alb or .in2, or give --format"
        )
    data, lost = encode(instance, format)
    write_file(path, data)
    return lost


def encode(instance: Instance, format: str) -> tuple[bytes, list[str]]:
    """The content of a file in a format, and what it lacks of the instance."""
    if (name := _BY_SUFFIX.get(format.lower())) is None:
        raise unknown("format", format, FORMATS)
    if name in ("alb", "in2") and len(instance.robots) > 1:
        raise InputError(
            f"{name} holds one time for each task, and {instance.name} has "
            f"{len(instance.robots)} robots; use the tagged format (.txt) or .yaml"
        )
    # An account of how one file was read would be untrue of the next.
    notes = tuple(takewhile(lambda note: not note.startswith(READ_AS), instance.notes))
    data = _encoded(replace(instance, notes=notes), name)
    try:
        copy = read_data(data, instance.name, ReadOptions())
        if copy.arcs != instance.arcs or not np.array_equal(copy.times, instance.times):
            raise InputError("its times or arcs would change")
    except InputError as error:
        raise InputError(
            f"{name} cannot hold {instance.name}, which would not read back ({error}); use .yaml"
        ) from None
    return data, _lost(instance, copy)


def _lost(instance: Instance, copy: Instance) -> list[str]:
    parts = {words: (getattr(instance, key), getattr(copy, key)) for key, words in _PARTS.items()}
    for rule in RULES:
        words = _LOST_RULE.get(rule.kind, "{}").format(rule.title)
        parts[words] = (rule.of(instance), rule.of(copy))
    return [words for words, (given, kept) in parts.items() if _differs(given, kept)]


def _differs(given: object, kept: Any) -> bool:
    if isinstance(given, np.ndarray):
        return kept is None or not np.array_equal(given, kept, equal_nan=True)
    return given is not None and given != kept


def _encoded(instance: Instance, format: str) -> bytes:
    if format in ("xlsx", "csv", "tsv"):
        from .tables import writer

        if format == "xlsx":
            return writer.write_workbook(instance)
        return writer.write_text(instance, "," if format == "csv" else "\t")
    writers = {
        "yaml": document_writer.write_yaml,
        "json": document_writer.write_json,
        "tagged": tagged.write,
        "alb": tagged.write,
        "in2": untagged.write,
        "alwabp": untagged.write,
    }
    return writers[format](instance).encode()
