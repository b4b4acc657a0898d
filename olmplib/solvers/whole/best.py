"""The best sequence and the best lower bound that are known of a problem."""

import math

import numpy as np

from olmplib.model.joint import JointProblem
from olmplib.model.numbers import Ints
from olmplib.solvers import priority
from olmplib.solvers.limits import Run
from olmplib.solvers.result import gap

MOST_PRODUCTS = 20  # the busiest, for the first bound


class JointBest:
    def __init__(self, p: JointProblem, run: Run) -> None:
        self.p, self.run = p, run
        self.sequence: Ints = np.argsort(p.d, kind="stable")
        self.upper, self.lower = p.cost(self.sequence), 0
        self.prove(one_product_bound(p))

    def offer(self, sequence: Ints) -> None:
        if (cost := self.p.cost(sequence)) < self.upper:
            self.sequence, self.upper = sequence, cost
            self.run.gap = gap(self.upper, self.lower)

    def prove(self, bound: float) -> None:
        self.lower = max(self.lower, math.ceil(min(bound, self.upper)))
        self.run.gap = gap(self.upper, self.lower)

    def is_final(self) -> bool:
        return self.lower == self.upper or self.run.must_stop()


def one_product_bound(p: JointProblem) -> int:
    """A lower bound from single products: ignoring the others makes no delivery later."""
    busiest = np.argsort(-np.bincount(p.product.astype(np.intp)), kind="stable")[:MOST_PRODUCTS]
    each = map(p.one_product, busiest.tolist())
    return max(priority.layered_bound(problem, p.weight[its]) for problem, its in each)
