"""Deliveries that need several products, as kernels see them.

The products' staircases lie end to end on one axis of items, each cut off at its demand. So one
running sum over the lines, sorted by product and then by sequence, pegs every product at once.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from olmplib.model.numbers import Ints
from olmplib.model.oracle import Problem


class JointProblem(NamedTuple):
    """A line is all that one delivery needs of one product. Lines are sorted by delivery."""

    delivery: Ints  # of each line
    product: Ints
    q: Ints
    d: Ints  # of each delivery
    weight: Ints
    base: Ints  # product p has the items after base[p], up to base[p + 1]
    items: Ints  # as in Problem; `ready` restarts with each product
    ready: Ints

    @property
    def first_lines(self) -> Ints:
        """Delivery j has the lines from first_lines[j] up to first_lines[j + 1]."""
        return np.searchsorted(self.delivery, np.arange(len(self.d) + 1)).astype(np.int64)

    @property
    def first_steps(self) -> Ints:
        """Product p has the steps from first_steps[p] up to first_steps[p + 1]."""
        return np.searchsorted(self.items, self.base, "right").astype(np.int64)

    @property
    def step_product(self) -> Ints:
        return np.searchsorted(self.base, self.items).astype(np.int64) - 1

    def ready_at(self, items: Ints) -> Ints:
        return self.ready[np.searchsorted(self.items, items)]

    def supply_by(self, product: Ints, time: Ints) -> Ints:
        """For each (product, time), the position on the item axis that the supply has reached."""
        times = np.unique(self.ready)
        keys = self.step_product * (len(times) + 1) + np.searchsorted(times, self.ready)
        wanted = product * (len(times) + 1) + np.searchsorted(times, time, "right")
        return np.append(0, self.items)[np.searchsorted(keys, wanted)]

    def in_turn(self, sequence: Ints) -> Ints:
        """The lines in pegging order: by product, then by their delivery's place in `sequence`."""
        return np.lexsort((np.argsort(sequence)[self.delivery], self.product)).astype(np.int64)

    def deadlines(self, sequence: Ints) -> Ints:
        """For each delivery, the later of its due date and its completion."""
        lines, latest = self.in_turn(sequence), self.d.copy()
        np.maximum.at(latest, self.delivery[lines], self.ready_at(np.cumsum(self.q[lines])))
        return latest

    def cost(self, sequence: Ints) -> int:
        return int(self.weight @ (self.deadlines(sequence) - self.d))

    def one_product(self, product: int) -> tuple[Problem, Ints]:
        """The problem that ignores all other products, and its deliveries."""
        lines = np.flatnonzero(self.product == product)
        steps = slice(*np.searchsorted(self.items, self.base[product : product + 2], "right"))
        deliveries, items = self.delivery[lines], self.items[steps] - self.base[product]
        return Problem(self.q[lines], self.d[deliveries], items, self.ready[steps]), deliveries

    def of_lines(self, lines: Ints) -> tuple["JointProblem", Ints]:
        """The problem of just these lines, which are sorted, and the deliveries that it holds."""
        deliveries, delivery = np.unique(self.delivery[lines], return_inverse=True)
        products, product = np.unique(self.product[lines], return_inverse=True)
        demand = sums(product, self.q[lines], len(products))
        start, base = self.base[products], np.append(0, np.cumsum(demand))
        steps, owner = ranges(
            np.searchsorted(self.items, start, "right"),
            np.searchsorted(self.items, start + demand) + 1,
        )
        items = base[owner] + np.minimum(self.items[steps] - start[owner], demand[owner])
        columns = delivery, product, self.q[lines], self.d[deliveries], self.weight[deliveries]
        return JointProblem(*_wide(*columns, base, items, self.ready[steps])), deliveries

    def with_ready(self, ready: Ints) -> "JointProblem":
        """A copy with new ready times. A product's steps that then coincide are merged."""
        is_last = np.append((np.diff(ready) != 0) | (np.diff(self.step_product) != 0), True)
        return self._replace(items=self.items[is_last], ready=ready[is_last])


def joined(
    problems: Sequence[Problem], owners: Sequence[Ints], d: Ints, weight: Ints
) -> JointProblem:
    """Build a JointProblem from each product's Problem and the delivery of each of its orders."""
    columns: list[tuple[Ints, ...]] = [(np.zeros(0, np.int64),) * 5]
    base = [0]
    for problem, owner in zip(problems, owners, strict=True):
        deliveries, line = np.unique(owner, return_inverse=True)
        demand = int(problem.q.sum())
        steps = int(np.searchsorted(problem.items, demand)) + 1
        product = np.full(len(deliveries), len(base) - 1)
        items = base[-1] + np.minimum(problem.items[:steps], demand)
        q = sums(line, problem.q, len(deliveries))
        columns.append((deliveries, product, q, items, problem.ready[:steps]))
        base.append(base[-1] + demand)
    delivery, product, q, items, ready = map(np.concatenate, zip(*columns, strict=True))
    lines = np.argsort(delivery, kind="stable")
    return JointProblem(
        *_wide(delivery[lines], product[lines], q[lines], d, weight, np.array(base), items, ready)
    )


def sums(group: Ints, values: Ints, groups: int) -> Ints:
    """The sum of the values in each group, in integers: np.bincount would use floats."""
    total = np.zeros(groups, np.int64)
    np.add.at(total, group, values)
    return total


def ranges(start: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """The members of every range(start[i], stop[i]) in one array, and the i of each."""
    counts = (stop - start).astype(np.intp)
    owner = np.repeat(np.arange(len(counts), dtype=np.int64), counts)
    return np.arange(len(owner)) + (stop - np.cumsum(counts))[owner], owner


def _wide(*arrays: np.ndarray) -> list[Ints]:
    """Cast to int64, since numpy's indices have only 32 bits in a browser."""
    return [array.astype(np.int64, copy=False) for array in arrays]
