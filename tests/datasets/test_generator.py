"""Generated instances."""

import numpy as np
import pytest

from ralb.datasets import InputError, generate


@pytest.mark.parametrize("tasks", [20, 21, 50, 150, 1000])
def test_the_f_ratio_is_hit(tasks):
    """To within one pair of tasks, which is 0.006 at 20 tasks."""
    for seed, wanted in enumerate([0, 0.03, 0.1, 0.4, 0.8, 0.97, 1]):
        found = generate(tasks, f_ratio=wanted, seed=seed).f_ratio
        assert found == pytest.approx(wanted, abs=2 / (tasks * (tasks - 1)))


@pytest.mark.parametrize("flexibility", [0, 0.33, 0.66, 1])
def test_flexibility(flexibility):
    """It sets how many robots can do a task, and some robot can work each station."""
    able = np.isfinite(generate(100, 10, 6, flexibility=flexibility).times)
    assert (able.sum(axis=1).mean() - 1) / 5 == pytest.approx(flexibility, abs=0.002)
    assert able.reshape(10, 10, 6).all(axis=1).any(axis=1).all()


@pytest.mark.parametrize("variability", [0, 0.1, 0.5, 0.9])
def test_variability(variability):
    """A task's times spread by that share either side of their mean."""
    times = generate(50, robots=200, variability=variability, min_time=500, max_time=900).times
    spread = np.ptp(times, axis=1) / (times.max(axis=1) + times.min(axis=1))
    assert spread.mean() == pytest.approx(variability, abs=0.02)


def test_settings_decide_the_instance_and_its_name():
    """Equal settings repeat, in every release; each other setting has another name."""
    changes = {"stations": 3, "robots": 4, "f_ratio": 0.4000001, "flexibility": 0.5}
    changes |= {"variability": 0.1, "seed": 1, "min_time": 1, "max_time": 50}
    names = {generate(20, **{key: value}).name for key, value in changes.items()}
    assert len(names | {generate(20).name, generate(21).name}) == len(changes) + 2
    assert (
        generate(20).hash
        == generate(20.0, 4, flexibility=1).hash
        == "0f3e051a00de25f68621922f61c4a6ec"
    )
    assert generate(20, variability=0.9).arcs == generate(20).arcs != generate(20, seed=1).arcs


@pytest.mark.parametrize(
    "setting",
    [{"tasks": 0}, {"tasks": 2.5}, {"robots": "3"}, {"f_ratio": float("nan")}, {"seed": -1}]
    + [{"flexibility": 1.5}, {"max_time": 5}, {"stations": True}],
)
def test_bad_settings(setting):
    """The setting at fault is named."""
    with pytest.raises(InputError, match=next(iter(setting))):
        generate(**{"tasks": 20, **setting})
