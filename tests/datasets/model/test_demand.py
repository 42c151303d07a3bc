"""A demand as people write it."""

import pytest

from ralb.datasets import InputError
from ralb.datasets.model.demand import takt


@pytest.mark.parametrize(
    "demand",
    [
        *("450/7h30", "450 / 7 h 30 min", "450/7h30m", "450/7:30h", "450 in 7,5 hours"),
        *("450 parts per 7.5h shift", "450 per shift of 7h30", "450/shift (450 min)"),
        *("450/8h-30min", "450/8h - 20min - 10min", "900/2x7.5h", "900 per 2 shifts of 7h30"),
        *("1,200/20h", "1 200 pcs/20h", "60 an hour", "60 JPH", "1/min", "1.5/1min30", "6e1/1e0h"),
    ],
)
def test_each_is_a_part_a_minute(demand):
    assert takt(demand, "s") == 60


@pytest.mark.parametrize(
    "demand",
    ["450/7:30", "450/7h75", "450/7h30s", "450/1h-2h", "450/8h-min", "450/8", "450/2x8h-30min"],
)
def test_what_is_unclear_is_refused(demand):
    with pytest.raises(InputError, match="450/7h30"):
        takt(demand, "s")


def test_a_shift_needs_its_length():
    with pytest.raises(InputError, match="how long the line works in a shift"):
        takt("450/shift", "s")
