"""An instance refuses data that makes no sense, and hashes its content alone."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

from ralb.datasets import InputError, Instance, Restrictions

BASE = Instance(
    "base", ("a", "b", "c"), ("R1", "R2"), [[1, 2], [0, np.inf], [2.5, 3]], ((0, 1), (1, 2)), 2
)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"arcs": ((0, 1), (1, 2), (2, 0))}, "cycle: a -> b -> c -> a"),
        ({"arcs": ((2, 2), (2, 0))}, "cycle: c -> c"),
        ({"arcs": ((0, 3),)}, "indices from 0 to 2"),
        ({"times": [[1, 2], [np.inf, np.inf], [1, 1]]}, "no robot can do task 'b'"),
        ({"times": [[1, 2], [1, -1], [1, 1]]}, "task 'b' takes -1 on robot 'R2'"),
        ({"times": [[1, 2], [1, np.nan], [1, 1]]}, "takes nan"),
        ({"times": [[1, 2]]}, "shape"),
        ({"tasks": ("a", "b", "a")}, "task 'a' is listed 2 times"),
        ({"power": (1,)}, "1 values of power for 2 robots"),
        ({"price": (1, -5)}, "robot 'R2' has price -5"),
        ({"stations": 0}, "stations is 0"),
        ({"time_unit": "mins"}, "Did you mean 'min'"),
        ({"amounts": {"risk": [1, -2, 0]}}, "task 'b' has -2 of 'risk'"),
        ({"amounts": {"risk": [1, np.inf, 0]}}, "task 'b' has inf of 'risk'"),
        ({"amounts": {"risk": [1e308, 1e308, 0]}}, "too large to add up"),
        ({"amounts": {"risk": [1, 2]}}, "'risk' has shape"),
        ({"amounts": {"a,b": [1, 2, 3]}}, "'a,b' cannot name an amount"),
        ({"restrictions": Restrictions(limits={"risk": 1})}, "no task has any amounts"),
        (
            {"amounts": {"risk": [1, 2, 3]}, "restrictions": Restrictions(limits={"rsk": 1})},
            "Did you mean 'risk'",
        ),
    ],
)
def test_bad_data_is_named(change, message):
    """The message starts with the instance's name and points at the fault."""
    with pytest.raises(InputError, match=f"^base: .*{message}"):
        replace(BASE, **change)


def test_the_hash_follows_the_content_alone():
    """Names, notes and the order of arcs do not count; a time does. JSON keeps it all."""
    same = replace(BASE, name="other", notes=("read",), arcs=((1, 2), (0, 1), (0, 1)))
    restored = Instance.from_dict(json.loads(json.dumps(BASE.to_dict(), allow_nan=False)))
    assert BASE.hash == same.hash == restored.hash != replace(BASE, times=BASE.times * 2).hash


def test_amounts_are_content():
    """They are read-only, have one form, and survive JSON and pickling under any name."""
    amounts = {"times": [1, 2, 3], "carbon": [[1, 2], [3, 4], [5, 6]]}
    instance = replace(BASE, amounts=amounts, restrictions=Restrictions(limits={"times": 4}))
    assert instance.amounts["times"].tolist() == [[1, 1], [2, 2], [3, 3]]
    assert not instance.amounts["times"].flags.writeable
    assert (instance.features, instance.restrictions.limits) == ({"limits"}, (("times", 4.0),))
    restored = Instance.from_dict(json.loads(json.dumps(instance.to_dict())))
    assert restored.hash == pickle.loads(pickle.dumps(instance)).hash == instance.hash
    assert replace(instance, amounts={**amounts, "times": [1, 2, 4]}).hash != instance.hash
    assert replace(BASE, amounts={}).hash == BASE.hash


@pytest.mark.parametrize(("arcs", "ratio"), [((), 1), (((0, 1), (1, 2)), 0), (((0, 1),), 2 / 3)])
def test_the_f_ratio_counts_unordered_pairs(arcs, ratio):
    """Indirect precedence orders a pair too."""
    assert replace(BASE, arcs=arcs).f_ratio == pytest.approx(ratio)
