"""Every name that a release offered is still there, with its arguments in their order."""

import inspect
import json
from functools import reduce
from importlib import import_module
from pathlib import Path

RELEASED = json.loads(Path(__file__).with_name("released_api.json").read_text())


def test_released_names_and_arguments_remain():
    for name, arguments in RELEASED.items():
        package, *path = name.split(".")
        found = reduce(getattr, path, import_module(f"ralb.{package}"))
        if released := arguments.split():
            assert list(inspect.signature(found).parameters)[: len(released)] == released, name
