"""The key `instances`: names, paths, globs and generated instances."""

import inspect
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

from ...datasets import Instance, generate, load
from ...datasets.sources import expand
from ...solvers.problems.question_words import parse_layout
from .problems import INSTANCE_KEYS, Questions
from .syntax.entry import Entry
from .syntax.limits import check_limit
from .syntax.sweep import Sweep
from .syntax.unique_names import Origin, tell_apart

_READING = ("columns", "sheet", "arcs", "robot_data", "time_unit", "decimal", "encoding")
_KEYS = ("path", "generate", "name", *INSTANCE_KEYS, *_READING)


@dataclass(frozen=True)
class InstanceSource:
    """One instance before it is loaded, so that a grid can be counted first."""

    entry: Entry
    questions: Questions
    make: Callable[[], Instance]
    name: str | None = None  # if the grid gives one
    origin: Origin | None = None  # of a file


def read_sources(entry: Entry, folder: Path, questions: Questions) -> list[InstanceSource]:
    """The instances that the key stands for. `questions` are the grid's own."""
    sources: list[InstanceSource] = []
    for item in entry.each():
        keys = item.given(_KEYS) if item.is_mapping else {"path": item}
        if ("path" in keys) == ("generate" in keys):
            raise item.error(
                "an instance needs either path or generate, as in {path: line.xlsx, stations: 4}"
            )
        name, asked = keys["name"].text() if "name" in keys else None, questions.with_keys(keys)
        with item.place():
            makers = list(_files(keys, folder) if "path" in keys else _generated(keys))
            check_limit("instances", len(sources) + len(makers))
        if name and len(makers) > 1:
            raise item.error(f"the name {name!r} would stand for {len(makers):,} instances")
        sources += [InstanceSource(item, asked, make, name, origin) for make, origin in makers]
    return sources


def load_sources(sources: Sequence[InstanceSource]) -> list[Instance]:
    """The instance of each source. Different instances get different names."""
    loaded, times = [], 0
    for source in sources:
        with source.entry.place():
            loaded.append(source.make())
            times += loaded[-1].times.size
            check_limit("task times over all instances", times)
    longer = tell_apart(
        (instance.name, source.origin)
        for source, instance in zip(sources, loaded, strict=True)
        if source.origin and not source.name
    )
    hashes: dict[str, str] = {}
    instances = []
    for source, instance in zip(sources, loaded, strict=True):
        name = source.name or (longer[source.origin] if source.origin else instance.name)
        if hashes.setdefault(name, instance.hash) != instance.hash:
            raise source.entry.error(
                f"two different instances are called {name!r}; give this one its own `name`"
            )
        instances.append(instance if name == instance.name else replace(instance, name=name))
    return instances


def _files(
    keys: Mapping[str, Entry], folder: Path
) -> Iterator[tuple[Callable[[], Instance], Origin | None]]:
    options: dict[str, Any] = {key: _option(keys[key]) for key in _READING if key in keys}
    reading = ", ".join(f"{key}={value}" for key, value in options.items())
    for pattern in keys["path"].each():
        with pattern.place():
            matches = expand(pattern.text(), folder)
        for match in matches:
            path = Path(os.path.abspath(folder / os.path.expanduser(match.replace("\\", "/"))))
            origin = Origin(path, reading) if os.path.exists(path) else None
            yield partial(load, match, folder=folder, **options), origin


def _option(entry: Entry) -> str | dict[str, object]:
    if entry.key != "columns" or not entry.is_mapping:
        return entry.text()
    return {
        role: [header.raw() for header in headers.each()] if headers.is_list else headers.raw()
        for role, headers in entry.mapping().items()
    }


def _generated(keys: Mapping[str, Entry]) -> Iterator[tuple[Callable[[], Instance], None]]:
    entry = keys["generate"]
    for key in keys.keys() & _READING:
        raise keys[key].error(f"{key} says how to read a file, and a generated instance has none")
    kinds = {key: one.annotation for key, one in inspect.signature(generate).parameters.items()}
    settings = entry.given(kinds)
    if "tasks" not in settings:
        raise entry.error("generate needs the number of tasks, as in generate: {tasks: 50}")
    sweep = Sweep(
        {key: [_setting(item, kinds[key]) for item in settings[key].each()] for key in settings}
    )
    check_limit("instances", sweep.count)
    if sweep.count > 1:  # the generator words its own limits better
        each = fmean(sweep.choices["tasks"]) * fmean(sweep.choices.get("robots", [1]))
        check_limit("task times over all instances", int(min(abs(each) * sweep.count, 1e18)))
    return ((partial(generate, **values), None) for values in sweep)


def _setting(item: Entry, kind: object) -> float | str:
    if kind is str:
        return item.word(parse_layout)
    return item.number() if kind is float else item.whole(0, 10**18, "a whole number")
