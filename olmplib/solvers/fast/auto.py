"""Method "auto": search, and sharpen the bound whenever the search proves too long."""

import os
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from olmplib.model.numbers import Ints
from olmplib.model.oracle import Problem
from olmplib.solvers import priority
from olmplib.solvers.fast import search, transport
from olmplib.solvers.fast.bound import make_bound, no_bound, root_bound
from olmplib.solvers.fast.branching import BOUND, POSITIONS, RULES, numbered
from olmplib.solvers.fast.tail import make_tail, no_tail
from olmplib.solvers.memo import Memo
from olmplib.solvers.result import gap
from olmplib.solvers.run import Answer, Run, clock
from olmplib.theory.decomposition import due_date_order

DEBUG = os.environ.get("DBG")

class Stage(NamedTuple):
    rows: int  # orders in the transport problem
    slots: int
    cells: int  # of the tail's table
    work: int  # how long to search before the next stage, in orders looked at


def solve(problem: Problem, run: Run) -> Answer:
    numbering = due_date_order(problem)
    solver = _Solver(_reduced(problem.reordered(numbering)), run)
    solver.solve()
    return Answer(numbering[solver.best], solver.lower)


def _reduced(p: Problem) -> Problem:
    """The same problem in the largest unit that divides every order, without spare supply."""
    unit = np.gcd.reduce(p.q)
    items, first = np.unique(np.minimum(p.items, p.q.sum()) // unit, return_index=True)
    return Problem(p.q // unit, p.d, items[items > 0], p.ready[first][items > 0])


def _stages(n: int) -> Iterator[Stage]:
    if "ST" in os.environ:
        yield from (Stage(*x) for x in eval(os.environ["ST"]))
    yield Stage(min(n, 1000), min(2 * n, 200), 1000 * n, 20_000_000)
    yield Stage(min(n, 2000), min(2 * n, 1000), 10000 * n, 500_000_000)
    yield Stage(min(n, 5000), min(4 * n, 4000), 100_000_000, search.UNLIMITED)


class _Solver:
    def __init__(self, p: Problem, run: Run) -> None:
        self.p, self.run, self.orders = p, run, numbered(p)
        self.n, self.total = len(p.q), int(p.q.sum())
        self.state = search.new_state(self.n, [run.rules is None or r in run.rules for r in RULES])
        self.memo = Memo()
        self.bound, self.tail = no_bound(self.n, self.total), no_tail()
        self.best, self.upper = np.arange(self.n), p.cost(np.arange(self.n))
        self.lower = priority.pairing_bound(p)
        self.t0 = clock()

    def log(self, what):
        if DEBUG:
            print(f"   {clock()-self.t0:6.3f} {what:10} lo={self.lower} up={self.upper} gap={self.upper-self.lower} states={self.run.states} work={self.state.counts[search.WORK]/1e6:.0f}M root={root_bound(self.bound):.0f} w={self.tail.width} cells={len(self.tail.cells)}")

    def solve(self) -> None:
        self._offer(priority.dispatch("mdd", self.p, self.run))
        self.log("mdd")
        switches = self.state.switches
        if not switches[BOUND]:
            self._search(search.UNLIMITED)
            return
        if self.run.rules is None and self.lower < self.upper:
            switches[BOUND] = False
            self._search(5_000_000 if self.n <= 120 else 200_000)
            switches[BOUND] = True
            self.log("plain")
        for stage in _stages(self.n):
            if self._over():
                return
            self._sharpen(stage)
            if self._over():
                return
            self._search(stage.work)
            self.log("search")

    def _over(self) -> bool:
        return self.lower == self.upper or self.run.must_stop()

    def _sharpen(self, stage: Stage) -> None:
        potential = transport.potential(self.p, stage.slots, stage.rows, self.run)
        self.log("transport")
        bound = potential and make_bound(self.p, potential, self.run)
        if not bound:
            return
        self.bound, self.tail = bound, no_tail()
        self.log("u")
        self._dive()
        self.log("dive")
        by_size = np.argsort(self.orders.rank)
        self.tail = make_tail(self.p, by_size, bound, self.upper - root_bound(bound), stage.cells, self.run)
        self._search(0)
        self.log("tail")

    def _search(self, work: int) -> None:
        run, counts, memo = self.run, self.state.counts, self.memo
        last_work = counts[search.WORK] + work
        budget = self.upper if self.state.switches[BOUND] else search.UNLIMITED
        search.enter(self.orders, self.bound, self.tail, memo.table, self.state, 0, self.n, 0, self.total, self.lower, budget)
        while counts[search.DEPTH] and counts[search.WORK] < last_work and not run.must_stop():
            room = memo.room(counts[search.ROWS_USED] + counts[search.DEPTH])
            if room <= 0:
                memo.grow(run, self.tail.cells.nbytes)
                continue
            if counts[search.CHILDREN_USED] > len(self.state.children) - self.n:
                self.state = self.state._replace(children=np.tile(self.state.children, (2, 1)))
            most = min(counts[search.STATES] + room, run.max_states)
            search.advance(self.orders, self.bound, self.tail, memo.table, self.state, most)
            self._report()
        search.abandon(memo.table, self.state)
        self._dive()
        self.lower = max(self.lower, min(int(counts[search.VALUE]), self.upper))
        self._report()

    def _dive(self) -> None:
        for hints in (False, True):
            self._offer(search.unfold(self.orders, self.bound, self.tail, self.memo.table, self.state.switches, hints))

    def _offer(self, sequence: Ints) -> None:
        cost = self.p.cost(sequence)
        if cost < self.upper:
            self.best, self.upper = sequence, cost

    def _report(self) -> None:
        counts = self.state.counts.tolist()
        self.run.states, self.run.positions = counts[search.STATES], counts[POSITIONS]
        self.run.prunes = dict(zip(RULES, counts, strict=False))
        self.run.gap = gap(self.upper, self.lower)
