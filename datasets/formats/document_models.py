"""A document's product models: their shares, and each task's times for them."""

import numpy as np

from ..model.errors import InputError, unknown
from ..model.instance import check_size
from ..model.rules.product_models import ProductModels
from ..text.numerals import parse_number
from .document_entries import TIME_KEYS, Entry, read_entries, read_times


def read_models(top: Entry, tasks: list[Entry], robots: list[str]) -> ProductModels | None:
    """The models that the document lists, or else those that its tasks name."""
    if isinstance(listed := top.get("models"), dict):  # as {Basic: 5, Van: 2}
        listed = {n: {"share": one} if isinstance(one, str) else one for n, one in listed.items()}
    models = read_entries({"models": listed}, "models", ("name", "share"))
    for task in tasks:
        if not isinstance(task.get("model_times", {}), dict):
            raise InputError(f"model_times of task {task['id']!r} must be as {{Basic: [23, 28]}}")
    named = dict.fromkeys(name for task in tasks for name in task.get("model_times", ()))
    names = [model["name"] for model in models] or list(named)
    if not names:
        return None
    check_size(len(tasks), len(robots), models=len(names))
    times = np.zeros((len(names), len(tasks), len(robots)))
    needs = np.zeros(times.shape[:2], dtype=bool)
    for index, task in enumerate(tasks):
        for model, row in _times_by_model(task, names, robots).items():
            times[model, index], needs[model, index] = row, True
    shares = _shares(models) if any("share" in model for model in models) else [1.0] * len(names)
    return ProductModels(tuple(names), tuple(shares), times, needs)


def _times_by_model(task: Entry, models: list[str], robots: list[str]) -> dict[int, list[float]]:
    """For the models that need the task. Plain `times` hold for every model."""
    given = [key for key in (*TIME_KEYS, "model_times") if key in task]
    if len(given) != 1 or given == ["capacities"]:
        raise InputError(f"task {task['id']!r} needs one of the keys model_times and times")
    rows = task["model_times"] if "model_times" in task else dict.fromkeys(models, task[given[0]])
    place, times = f"{given[0]} of task {task['id']!r}", {}
    for name, row in rows.items():
        if name not in models:
            raise InputError(f"{place}: {unknown('model', name, models)}")
        if row is not None:
            times[models.index(name)] = read_times(row, robots, f"{place} for {name}")
    return times


def _shares(models: list[Entry]) -> list[float]:
    """Weights, or all in per cent."""
    shares = [model.get("share", "") for model in models]
    if all(isinstance(share, str) and share.endswith("%") for share in shares):
        shares = [share.removesuffix("%") for share in shares]
    return [
        parse_number(share, f"share of model {model['name']!r}")
        for model, share in zip(models, shares, strict=True)
    ]
