"""Deciding which columns hold the times of product models, and for which robot."""

import math
import re

from ..content.cells import flag, is_dash
from ..content.labels import PERCENT, model_key, without_time_words, without_units
from ..content.table import SheetColumn, SheetTable, listed
from ..content.words import MODEL_PREFIX, TIME_PREFIX, TIMES, Role, contains, fold, meaning, says
from ..plan import ModelColumns

_BREAK = re.compile(r"\s*[/_:|–(-]\s*|\s+")


def row_models(task: SheetColumn, free: list[SheetColumn]) -> SheetColumn | None:
    """The column that names a model on each row, in a table with a row per task and model."""
    columns = [c for c in free if c.role is Role.MODEL and (c.chosen or not c.meaning.rest)]
    if len(columns) != 1 or len(columns[0].distinct - {""}) < 2:
        return None
    pairs, name = set(), ""
    for own, model in zip(task.cells, columns[0].cells, strict=True):
        name = own or name
        if model:
            pairs.add((name, model))
    return columns[0] if len(pairs) > len({name for name, _ in pairs}) else None


def find_model_columns(
    table: SheetTable, free: list[SheetColumn], known: list[str] | None
) -> ModelColumns | None:
    """`known` are the models of a sheet of shares. Others need a word for "model", or a sign."""
    keys = set(map(model_key, known or ()))
    if known is None or not (columns := _candidates(table, free, keys)):
        return None
    chosen = columns[0].chosen
    timed = [
        c for c in free if c not in columns and c.role in (*TIMES, Role.ROBOT) and c.is_numeric
    ]
    if timed and all(flag(cell) is not None for c in columns for cell in c.cells[:-1]):
        return ModelColumns(columns, _labels(columns), ticks=True)
    columns = [c for c in columns if c.is_numeric or all(map(is_dash, c.distinct))]
    if not columns or (not chosen and any(column.chosen for column in timed)):
        return None
    found = _with_robots(table, columns, keys)
    if found and not chosen and (rivals := [c for c in timed if not _lies_between(c, columns)]):
        answers = ({"models": columns}, {"time": rivals})
        raise table.ask(f"{listed(rivals + columns)} could each be the time", *answers)
    return found


def _candidates(table: SheetTable, free: list[SheetColumn], keys: set[str]) -> list[SheetColumn]:
    if chosen := [column for column in free if column.chosen and column.role is Role.MODEL]:
        return chosen
    columns = [column for column in free if not column.chosen and _names_a_model(column, keys)]
    if not keys and len(columns) < 2:
        columns = _unworded_models(table, free) or columns
    return columns if columns[1:] or any(map(_is_marked, columns)) else []


def _is_marked(column: SheetColumn) -> bool:
    return column.header.lower().startswith(MODEL_PREFIX)


def _with_robots(
    table: SheetTable, columns: list[SheetColumn], keys: set[str]
) -> ModelColumns | None:
    """The model of each column, and its robot if the headers name both."""
    labels, chosen = _labels(columns), columns[0].chosen
    if any(map(_is_marked, columns)):
        return _as_marked(columns, labels)
    if (found := _as_grid(columns, labels, keys, chosen)) or chosen:
        return found or ModelColumns(columns, labels)
    if not keys and all(column.meaning.role is Role.ROBOT for column in columns):
        return None  # `Robot model A`
    if any("robot" in meaning(label).groups for label in labels):
        problem = f"{listed(columns)} name models and robots, but not each robot for each model"
        raise table.ask(problem, {"robots": columns}, {"models": columns})
    return ModelColumns(columns, labels)


def _unworded_models(table: SheetTable, free: list[SheetColumn]) -> list[SheetColumn]:
    """Bare names are models if they are those of products, or if a title or their shares say so."""
    numeric = [column for column in free if not column.chosen and column.is_numeric]
    columns = [c for c in numeric if c.role is Role.UNKNOWN or c.role is Role.TIME]
    rivals = any(
        c.role is Role.ROBOT or (c.role is Role.TIME and not c.meaning.rest) for c in numeric
    )
    if len(columns) < 2 or rivals or not all(column.header for column in columns):
        return []
    percents = [PERCENT.search(column.header) for column in columns]
    labels = [next(filter(None, table.sheet.rows[row])) for row in table.rows[-3:]]
    shown = (
        2 * sum(contains(column.header, "products") for column in columns) >= len(columns)
        or abs(sum(float(p[1].replace(",", ".")) for p in percents if p) - 100) < 2
        or any(contains(cell, "mixed") for cells in table.titles for cell in cells)
        or any(says(label, "demand") or says(label, "mixed") for label in labels)
    )
    return columns if shown else []


def _labels(columns: list[SheetColumn]) -> list[str]:
    """The headers without shares and units."""
    headers = without_units(PERCENT.sub("", column.header) for column in columns)
    return [_label(column, header.bare) for column, header in zip(columns, headers, strict=True)]


def _label(column: SheetColumn, label: str) -> str:
    if label.lower().startswith(MODEL_PREFIX):
        return label[len(MODEL_PREFIX) :]
    if "time" not in column.meaning.groups:
        return label or str(column)
    # `Basic` and `Standard` are fillers beside `Time`, but names beside `Model`.
    words = [word for word in label.split() if meaning(word).groups != {"time"}]
    shorter = without_time_words(label)
    return shorter if meaning(shorter).rest else " ".join(words).strip(" -:/()") or label


def _names_a_model(column: SheetColumn, keys: set[str]) -> bool:
    found = column.meaning
    if found.role is Role.MODEL or (found.role is Role.ROBOT and "model" in found.groups):
        return column.role is found.role and (column.is_numeric or len(column.distinct) < 4)
    if not keys or not column.is_numeric or found.role in (Role.TASK, Role.PRICE, Role.POWER):
        return False
    words = f" {fold(column.header)} "
    others = [meaning(words.replace(f" {key} ", " ", 1)) for key in keys if f" {key} " in words]
    # The A of `Robot A` is not the model A.
    named = any("robot" not in other.groups or other.names_a_robot for other in others)
    return named and "overhead" not in found.groups


def _as_marked(columns: list[SheetColumn], labels: list[str]) -> ModelColumns:
    mark = f" / {TIME_PREFIX}"
    parts = [re.sub(mark, mark, label, flags=re.I).partition(mark) for label in labels]
    robots = [robot for _, _, robot in parts]
    return ModelColumns(columns, [model for model, _, _ in parts], robots if all(robots) else None)


def _as_grid(
    columns: list[SheetColumn], labels: list[str], keys: set[str], chosen: bool
) -> ModelColumns | None:
    """Cut every header at the same break, so that each robot comes once with each model."""

    def is_model(name: str) -> bool:
        return model_key(name) in keys if keys else "model" in meaning(name).groups

    breaks = [list(_BREAK.finditer(label)) for label in labels]
    slashes = [[match for match in found if "/" in match[0]] for found in breaks]
    cuts = [[found[0] for found in slashes]] if all(slashes) else []
    for nth in range(min(map(len, breaks))):
        cuts += [[found[nth] for found in breaks], [found[-1 - nth] for found in breaks]]
    for cut in cuts:
        left = [match.string[: match.start()] for match in cut]
        right = [match.string[match.end() :].rstrip(")") for match in cut]
        for models, robots in ((left, right), (right, left)):
            named = all(meaning(robot).names_a_robot for robot in robots)
            full = len(set(zip(models, robots, strict=True))) == len(cut)
            if not full or len(set(models)) * len(set(robots)) != len(cut) or len(set(models)) < 2:
                continue
            plain = all(map(is_model, models)) or (chosen and (named or all(slashes)))
            if plain and (named or len(set(robots)) > 1):
                return ModelColumns(columns, models, list(map(without_time_words, robots)))
    return None


def _lies_between(column: SheetColumn, models: list[SheetColumn]) -> bool:
    """Whether a time may be some mean of the models' times."""
    for own, *sizes in zip(column.sizes, *(model.sizes for model in models), strict=True):
        sizes = [0 if math.isnan(size) else size for size in sizes]
        if own < 0.98 * min(sizes) or own > 1.02 * max(sizes):
            return False
    return True
