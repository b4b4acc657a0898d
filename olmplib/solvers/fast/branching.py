"""One branching step: fix a subproblem's last orders, then list and bound the positions of k."""

import math
from typing import NamedTuple

import numpy as np

from olmplib.base.jit import lean_kernel
from olmplib.model.numbers import Ints
from olmplib.model.oracle import Problem, ready_time
from olmplib.solvers.fast.bound import Bound, potential_at
from olmplib.solvers.fast.tail import Tail, tail_cost

UNLIMITED = 2**61
RULES = ("property3", "postponement", "peeling", "bound", "memo")
PROPERTY3, POSTPONEMENT, PEELING, BOUND, MEMO, POSITIONS = range(6)  # switches and counters
# A row of `children`: k's place, the items given out through k, k's tardiness, and bounds for
# the orders before k, for those after, and for all three parts together.
PLACE, END, OWN, BEFORE, AFTER, TOTAL = range(6)


class Orders(NamedTuple):
    """The orders numbered by due date. Due dates are also given in items, to avoid evaluating F."""

    q: Ints
    d: Ints
    items: Ints
    ready: Ints
    rank: Ints  # by size; in a tie the later due date ranks higher, as postponement needs
    on_time: Ints  # the most items P with F(P) ≤ d_j
    early: Ints  # the most items P with F(P) < d_j


def numbered(p: Problem) -> Orders:
    reach = np.concatenate([[0], p.items])
    return Orders(
        *p,
        np.argsort(np.argsort(p.q, kind="stable")),
        reach[np.searchsorted(p.ready, p.d, side="right")],
        reach[np.searchsorted(p.ready, p.d, side="left")],
    )


@lean_kernel
def peel(
    o: Orders, members: Ints, low: int, high: int, end: int, by_corollary: bool
) -> tuple[int, int, int]:
    """Remove the orders that go last by Corollary 2.1, or a lone order: (high, end, their cost)."""
    cost = 0
    while high > low:
        j = members[high - 1]
        if high - low > 1 and not (by_corollary and end - o.q[j] <= o.on_time[j]):
            break
        if end > o.on_time[j]:
            cost += ready_time(o.items, o.ready, end) - o.d[j]
        high, end = high - 1, end - o.q[j]
    return high, end, cost


@lean_kernel
def largest(rank: Ints, members: Ints, low: int, high: int) -> int:
    """The index in `members` of the largest order, k."""
    place, top = low, -1
    for i in range(low, high):
        if rank[members[i]] > top:
            place, top = i, rank[members[i]]
    return place


@lean_kernel
def list_children(
    o: Orders,
    bound: Bound,
    tail: Tail,
    switches: Ints,
    counts: Ints,
    members: Ints,
    k_at: int,
    taken: int,
    end: int,
    children: Ints,
) -> int:
    """Write a row for each open position of k = members[k_at]. Returns how many."""
    q, early, u, extra = o.q, o.early, bound.u, bound.early_extra
    k, size = members[k_at], len(members)
    u_all = extra_all = u_before = extra_before = 0.0
    through = taken + q[k]
    for j in members[:k_at]:
        through += q[j]
        u_before += u[j]
        extra_before += extra[j]
    if switches[BOUND]:
        u_all, extra_all = u_before, extra_before
        for j in members[k_at + 1 :]:
            u_all += u[j]
            extra_all += extra[j]
    count = closed_by_3 = postponed = 0
    postpone_to = -1  # some order between k and h could follow k while k ends by this item
    for h in range(k_at, size):
        if h > k_at:
            j = members[h]
            through += q[j]
            u_before += u[j]
            extra_before += extra[j]
            postpone_to = max(postpone_to, early[j] + q[j])
        if switches[PROPERTY3] and h + 1 < size and through > early[members[h + 1]]:
            closed_by_3 += 1
            continue
        if switches[POSTPONEMENT] and through <= postpone_to:
            postponed += 1
            continue
        own = max(0, ready_time(o.items, o.ready, through) - o.d[k])
        before = after = 0
        if switches[BOUND]:
            rank = o.rank[k]
            before = price(bound, tail, rank, u_before, extra_before, taken, through - q[k])
            after = price(
                bound, tail, rank, u_all - u_before, extra_all - extra_before, through, end
            )
        children[count, PLACE], children[count, END], children[count, OWN] = h, through, own
        children[count, BEFORE], children[count, AFTER] = before, after
        children[count, TOTAL] = before + own + after
        count += 1
    counts[POSITIONS] += size - k_at
    counts[PROPERTY3] += closed_by_3
    counts[POSTPONEMENT] += postponed
    return count


@lean_kernel
def price(
    bound: Bound, tail: Tail, smallest: int, u: float, extra: float, taken: int, end: int
) -> int:
    """A lower bound for some of the `smallest` orders, given their Σ u_j and Σ e_j."""
    if taken == end:
        return 0
    value = u + potential_at(bound.knots, bound.values, bound.slopes, end)
    value -= potential_at(bound.knots, bound.values, bound.slopes, taken)
    if end <= bound.head_end:
        value += extra
    elif tail.width and taken <= bound.head_end:
        reduced = tail_cost(tail.cells, tail.rows, tail.width, smallest, end - bound.head_end)
        # The table also charges the small orders that are not in this subproblem.
        value += max(0.0, reduced * tail.unit - (tail.extra_below[smallest] - extra))
    return math.ceil(max(0.0, value - bound.margin))


@lean_kernel
def least_to_front(children: Ints, first: int, last: int) -> int:
    """Swap the child with the least bound into row `first`, and give that bound."""
    if first == last:
        return UNLIMITED
    least = first
    for row in range(first + 1, last):
        if children[row, TOTAL] < children[least, TOTAL]:
            least = row
    for column in range(6):
        children[first, column], children[least, column] = (
            children[least, column],
            children[first, column],
        )
    return children[first, TOTAL]
