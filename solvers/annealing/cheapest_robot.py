"""The robot for which a worker's load has the least price, found a vector of robots at a time."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..kernels.robot_rows import LANES, ROBOT_BITS
from ..kernels.robot_vectors import MARK, REAL, Vectors, arrays


@intrinsic
def _cheapest(context: Any, rows: Any, rates: Any, terms: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vectors = Vectors(builder, LANES)
        loads = arrays(context, builder, rows, args[0])
        tariffs = arrays(context, builder, rates, args[1])
        pivot, work, uneven, over = (
            vectors.spread(builder.fptrunc(term, REAL))
            for term in cgutils.unpack_tuple(builder, args[2])
        )
        best = cgutils.alloca_once_value(builder, vectors.spread(MARK(2**31 - 1)))
        width = loads[0].nitems
        with vectors.each(width.type(0), width) as (at, _):
            load, plus, minus, rate, fee = (vectors.load(row, at) for row in loads + tariffs)
            time = vectors.real(builder.add(load, builder.sub(plus, minus)))
            gap, zero = builder.fsub(time, pivot), time.type(None)
            slope = builder.select(builder.fcmp_ordered(">", gap, zero), over, zero)
            penalty = builder.fmul(gap, builder.fadd(slope, builder.fmul(uneven, gap)))
            spend = builder.fadd(builder.fmul(builder.fadd(rate, work), time), fee)
            total = builder.fadd(spend, penalty)
            new, old = vectors.marked(total, at), builder.load(best)
            builder.store(builder.select(builder.icmp_signed("<", new, old), new, old), best)
        kind = ir.FunctionType(MARK, [ir.VectorType(MARK, LANES)])
        name = f"llvm.vector.reduce.smin.v{LANES}i32"
        least = cgutils.get_or_insert_function(builder.module, kind, name)
        robot = builder.and_(builder.call(least, [builder.load(best)]), MARK(ROBOT_BITS))
        return builder.zext(robot, ir.IntType(64))

    return types.int64(rows, rates, terms), generate


# cheapest_robot((load, added, removed), (rate, fee), (pivot, work, uneven, over)) is the robot with
# the least fee + (rate + work) x time + uneven x gap^2 + over x max(gap, 0), to four digits. Its
# time is load + added - removed, and its gap is time - pivot. No term may be negative.
cheapest_robot: Any = _cheapest
