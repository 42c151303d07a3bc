"""The price of a station against a target cycle time, and the robot that makes it least."""

from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..kernels.jit import inline
from ..kernels.model import Floats
from ..search.lanes import LANES, ROBOT_BITS


class Aim(NamedTuple):
    """What a station is priced against. Prices are per tick, near 1, and never negative."""

    target: int
    working: Floats  # [robot], float32, padded to whole vectors: a tick of work
    waiting: Floats  # [robot]: standing by for the whole target
    uneven: float  # a squared tick of difference from the target
    over: float  # a tick over the target


def relative(rates: Floats) -> Floats:
    """Each robot's rate over the mean."""
    return rates / (rates.mean() or 1.0)


@inline
def price(aim: Aim, robot: int, time: int) -> float:
    gap = float(time - aim.target)
    spend = float(aim.working[robot]) * time + aim.waiting[robot]
    return spend + aim.uneven * gap * gap + aim.over * max(0.0, gap)


@inline
def cheapest_robot(aim: Aim, loads: Any, row: int, times: Any, added: int, removed: int) -> int:
    """The robot of least `price` for `loads[row] + times[added] - times[removed]`.

    Prices are compared to four digits, which is finer than any temperature.
    """
    rows = (loads[row], times[added], times[removed])
    terms = (float(aim.target), aim.uneven, aim.over)
    return _least_marked(rows, (aim.working, aim.waiting), terms) & ROBOT_BITS


@intrinsic
def _marked(context: Any, rows: Any, rates: Any, terms: Any) -> Any:
    # Written in LLVM's terms because its loop vectoriser leaves short rows scalar.
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        reals, marks = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(ir.IntType(32), LANES)
        loads = _arrays(context, builder, rows, args[0])
        tariffs = _arrays(context, builder, rates, args[1])

        def spread(value: Any, vector: Any) -> Any:
            first = builder.insert_element(vector(ir.Undefined), value, ir.IntType(32)(0))
            return builder.shuffle_vector(first, first, marks([0] * LANES))

        target, uneven, over = (
            spread(builder.fptrunc(term, reals.element), reals)
            for term in cgutils.unpack_tuple(builder, args[2])
        )
        best = cgutils.alloca_once_value(builder, marks([2**31 - 1] * LANES))
        with _each_vector(builder, loads[0]) as (at, _):
            load, plus, minus, working, waiting = (
                builder.load(_vector_at(builder, array, at), align=4) for array in loads + tariffs
            )
            time = builder.sitofp(builder.add(load, builder.sub(plus, minus)), reals)
            gap, zero = builder.fsub(time, target), reals([0.0] * LANES)
            slope = builder.select(builder.fcmp_ordered(">", gap, zero), over, zero)
            penalty = builder.fmul(gap, builder.fadd(slope, builder.fmul(uneven, gap)))
            total = builder.fadd(builder.fadd(builder.fmul(working, time), waiting), penalty)
            # Floats of one sign are ordered as their bits are.
            bits = builder.and_(builder.bitcast(total, marks), marks([~ROBOT_BITS] * LANES))
            first = spread(builder.trunc(at, marks.element), marks)
            new = builder.or_(bits, builder.add(first, marks(list(range(LANES)))))
            old = builder.load(best)
            builder.store(builder.select(builder.icmp_signed("<", new, old), new, old), best)
        kind = ir.FunctionType(marks.element, [marks])
        name = f"llvm.vector.reduce.smin.v{LANES}i32"
        least = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(least, [builder.load(best)])

    return types.int32(rows, rates, terms), generate


@intrinsic
def _add_rows(context: Any, rows: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        total, *parts = _arrays(context, builder, rows, args[0])
        with _each_vector(builder, total) as (at, _):
            one, other = (builder.load(_vector_at(builder, part, at), align=4) for part in parts)
            builder.store(builder.add(one, other), _vector_at(builder, total, at), align=4)
        return context.get_dummy_value()

    return types.none(rows), generate


def _arrays(context: Any, builder: Any, kind: Any, group: Any) -> list[Any]:
    values = cgutils.unpack_tuple(builder, group)
    return [context.make_array(kind.dtype)(context, builder, value) for value in values]


def _each_vector(builder: Any, array: Any) -> Any:
    width = array.nitems
    return cgutils.for_range_slice(builder, width.type(0), width, width.type(LANES))


def _vector_at(builder: Any, array: Any, at: Any) -> Any:
    vector = ir.VectorType(array.data.type.pointee, LANES)
    return builder.bitcast(builder.gep(array.data, [at]), vector.as_pointer())


_least_marked: Any = _marked
add_rows: Any = _add_rows  # add_rows((total, one, other)) fills a padded row with a sum of two
