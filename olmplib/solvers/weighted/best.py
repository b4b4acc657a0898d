"""The best sequence and the best bound so far."""

import math

import numpy as np

from olmplib.model.numbers import Ints
from olmplib.solvers.limits import Run
from olmplib.solvers.result import gap
from olmplib.solvers.weighted.orders import WeightedOrders


class Best:
    """The incumbent. Bounds may assume that a better sequence exists, so `upper` caps them."""

    def __init__(self, o: WeightedOrders, sequence: Ints, run: Run) -> None:
        self.o, self.run = o, run
        self.sequence, self.upper, self.lower = sequence, int(o.costs(sequence).sum()), 0

    def offer(self, sequence: Ints) -> None:
        cost = int(self.o.costs(sequence).sum())
        if cost < self.upper:
            self.sequence, self.upper = sequence, cost
        self.run.gap = gap(self.upper, self.lower)

    def prove(self, bound: float) -> None:
        """Record a lower bound, already net of its rounding margin. Costs are integers."""
        if bound > self.lower:
            self.lower = self.upper if bound >= self.upper else math.ceil(bound)
        self.run.gap = gap(self.upper, self.lower)

    def renumber(self, indices: Ints) -> None:
        self.o = self.o.reordered(indices)
        self.sequence = np.argsort(indices).astype(np.int64)[self.sequence]

    def over(self) -> bool:
        return self.lower == self.upper or self.run.must_stop()
