"""The compiled loops of a large table whose items all have two outcomes.

It holds each state's *weighted* value, U(s) = chance(s) × (V(s) − price × spent(s)). Probing is
then one addition, U(s with i low) + U(s with i high). A leaf of 27 states stays in vector registers
while it tries every item, so that waiting for memory overlaps with computing.

Importing this loads the compiler. numba cannot be told to keep a vector in registers, so the leaf
is written in LLVM's own instructions.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from probegap.engine.kernel_forms import unsigned
from probegap.engine.kernels import kernel
from probegap.engine.outcomes import STOP, TIE
from probegap.model.arrays import Floats, Ints, States

LEAF, WIDTH = 27, 4
PIECES = (*range(0, LEAF - WIDTH, WIDTH), LEAF - WIDTH)  # The last two overlap.
AHEAD = 96  # How many states ahead memory is asked for.
_INDEX, _WORD, _PIECE = ir.IntType(64), ir.IntType(32), ir.VectorType(ir.DoubleType(), WIDTH)


class _Leaves:
    """Writes the instructions for a leaf, which is a list of vectors."""

    def __init__(self, builder: Any) -> None:
        self.code = builder

    def _places(self, data: Any, at: Any) -> list[Any]:
        first = self.code.gep(data, [at])
        places = (self.code.gep(first, [_INDEX(start)]) for start in PIECES)
        return [self.code.bitcast(place, _PIECE.as_pointer()) for place in places]

    def load(self, data: Any, at: Any) -> list[Any]:
        return [self.code.load(place, align=8) for place in self._places(data, at)]

    def store(self, values: list[Any], data: Any, at: Any) -> None:
        for start, place in zip(PIECES, self._places(data, at), strict=True):
            piece = _PIECE(ir.Undefined)
            for lane in range(WIDTH):
                piece = self.code.insert_element(piece, values[start + lane], _INDEX(lane))
            self.code.store(piece, place, align=8)

    def spread(self, number: Any) -> list[Any]:
        first = self.code.insert_element(_PIECE(ir.Undefined), number, _INDEX(0))
        piece = self.code.shuffle_vector(first, first, ir.VectorType(_WORD, WIDTH)(None))
        return [piece] * len(PIECES)

    def larger(self, probe: Any, so_far: Any) -> Any:
        return self.code.select(self.code.fcmp_ordered(">", probe, so_far), probe, so_far)

    def ask_ahead(self, data: Any, at: Any) -> None:
        """Only a hint, so it may point past the end."""
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _WORD, _WORD, _WORD])
        prefetch = cgutils.get_or_insert_function(self.code.module, kind, "llvm.prefetch.p0")
        for line in range(AHEAD, AHEAD + LEAF, 8):
            place = self.code.gep(data, [self.code.add(at, _INDEX(line))])
            self.code.call(
                prefetch, [self.code.bitcast(place, cgutils.voidptr_t), *map(_WORD, (0, 3, 1))]
            )

    def solved_within(self, leaf: list[Any]) -> list[Any]:
        """The 27 values, once the leaf's own three items have been tried too."""
        values: list[Any] = []
        for at in range(LEAF):
            piece = at // WIDTH
            value = self.code.extract_element(leaf[piece], _INDEX(at - PIECES[piece]))
            for stride in (stride for stride in (9, 3, 1) if at // stride % 3 == 2):
                value = self.larger(self.code.fadd(values[-2 * stride], values[-stride]), value)
            values.append(value)
        return values


@intrinsic
def _solve_leaf(
    _typing: Any, table: Any, at: Any, stop: Any, source: Any, fees: Any, fee: Any, chances: Any,
    chance: Any, strides: Any, far: Any, count: Any,
) -> Any:  # fmt: skip
    """`fees` and `chances` are by state of the leaf, and `fee` and `chance` hold for all of them.

    It tries the items of the first `count` strides, of which the first `far` lead to other blocks.
    """

    def write(context: Any, code: Any, signature: Any, given: Any) -> None:
        table, at, stop, source, fees, fee, chances, chance, strides, far, count = (
            context.make_array(kind)(context, code, value).data
            if isinstance(kind, types.Array)
            else value
            for kind, value in zip(signature.args, given, strict=True)
        )
        leaves = _Leaves(code)
        paid = map(code.fadd, leaves.load(fees, _INDEX(0)), leaves.spread(fee))
        weights = map(code.fmul, leaves.load(chances, _INDEX(0)), leaves.spread(chance))
        stopping = map(code.fmul, map(code.fsub, leaves.load(stop, source), paid), weights)
        best = [cgutils.alloca_once_value(code, piece) for piece in stopping]
        leaves.ask_ahead(table, at)
        for first, end in ((_INDEX(0), far), (far, count)):
            with cgutils.for_range(code, end, first) as loop:
                stride = code.load(code.gep(strides, [loop.index]))
                high = code.sub(at, stride)
                low = code.sub(high, stride)
                for child in (low, high) if end is far else ():
                    leaves.ask_ahead(table, child)
                probes = map(code.fadd, leaves.load(table, low), leaves.load(table, high))
                for probe, so_far in zip(probes, best, strict=True):
                    code.store(leaves.larger(probe, code.load(so_far)), so_far)
        leaves.store(leaves.solved_within([code.load(piece) for piece in best]), table, at)

    whole, real = types.int64, types.float64
    return types.void(
        table, whole, stop, whole, fees, real, chances, real, strides, whole, whole
    ), write


@kernel
def solve_block(
    table: Floats, start: int, stop: Floats, digits: States, spent: float, chance: float,
    limit: float, price: float, costs: Floats, strides: Ints, leaf_opens: Ints, leaf_costs: Floats,
    leaf_chances: Floats, costs_in_leaf: Floats, chances_in_leaf: Floats,
) -> None:  # fmt: skip
    """`stop` is this block's own. Each of its states has also `spent` this, with this `chance`."""
    left, count = limit - spent, 0
    # The items that the current leaf has not probed, and the leaf at which each stops being so.
    unprobed, until = np.empty(len(costs), np.int64), np.full(len(costs) + 1, -1)
    for item in range(len(digits)):
        if digits[item] == 2 and costs[item] <= left:
            unprobed[count] = strides[item]
            count += 1
    far, fees, barred = count, price * costs_in_leaf, False
    for leaf in range(len(leaf_opens)):
        place, at = unsigned(leaf), leaf * LEAF
        while until[unsigned(count)] == leaf:
            count -= 1
        if leaf_opens[place] >= 0:
            stride = strides[unsigned(leaf_opens[place])]
            unprobed[unsigned(count)], until[unsigned(count + 1)] = stride, leaf + stride // LEAF
            count += 1
        room, fee = left - leaf_costs[place], price * (spent + leaf_costs[place])
        weight = chance * leaf_chances[place]
        if barred or room < costs_in_leaf[0]:  # A state over the budget pays without end.
            barred = room < costs_in_leaf[0]
            for offset in range(unsigned(LEAF)):
                own = costs_in_leaf[offset]
                fees[offset] = price * own if own <= room else np.inf
        _solve_leaf(
            table, start + at, stop, at, fees, fee, chances_in_leaf, weight, unprobed, far, count
        )


@kernel
def best_moves(
    table: Floats, states: States, stop: Floats, limit: float, price: float, probs: Floats,
    costs: Floats, strides: Ints,
) -> Ints:  # fmt: skip
    actions = np.full(len(states), STOP)
    for row in range(len(states)):
        at, spent, chance = 0, 0.0, 1.0
        for item in range(len(costs)):
            at += states[row, item] * strides[item]
            if states[row, item] != 2:
                spent, chance = spent + costs[item], chance * probs[item, states[row, item]]
        best = chance * (stop[row] - price * spent)
        for item in range(len(costs)):
            if states[row, item] == 2 and costs[item] <= limit - spent:
                probe = table[at - 2 * strides[item]] + table[at - strides[item]]
                if probe > best + TIE * (abs(best) + chance * price * spent):
                    best, actions[row] = probe, item
    return actions
