"""The DP's tree of subproblems, for reading and drawing."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from olmplib.display import listing
from olmplib.errors import InputError
from olmplib.model.checks import Id
from olmplib.model.instance import Instance
from olmplib.solvers import dp
from olmplib.solvers.run import Run
from olmplib.theory.decomposition import Split, due_date_order, theorem_4

MOST_ORDERS = 10


@dataclass(frozen=True)
class Branch:
    """One position of k. If Property 3 prunes it, it has no subproblems and no value."""

    split: Split
    before: Subproblem | None
    after: Subproblem | None
    value: float | None


@dataclass(frozen=True, repr=False)
class Subproblem:
    """T(orders, taken) = value. One with fewer than two orders has no branches."""

    orders: tuple[Id, ...]
    taken: float
    value: float
    branches: tuple[Branch, ...]

    @property
    def name(self) -> str:
        return f"T({{{listing(self.orders)}}}, {self.taken})"

    def __repr__(self) -> str:
        return "\n".join(self._lines(""))

    def _lines(self, indent: str) -> Iterator[str]:
        yield f"{indent}{self.name} = {self.value}"
        for branch in self.branches:
            split = branch.split
            head = f"{indent}  order {split.k} at position {split.position}"
            if branch.before is None or branch.after is None:
                yield f"{head}: pruned, as C = {split.completion} ≥ {split.next_due}"
                continue
            terms = f"{branch.before.value} + {split.tardiness} + {branch.after.value}"
            yield f"{head}: {terms} = {branch.value}"
            for side in (branch.before, branch.after):
                if side.orders:
                    yield from side._lines(indent + "    ")


def dp_tree(instance: Instance, property3: bool = True) -> Subproblem:
    """The recursion of (19), or of (18) without Property 3, for at most 10 orders."""
    if len(instance) > MOST_ORDERS:
        raise InputError(f"the DP's tree takes at most {MOST_ORDERS} orders, not {len(instance)}")
    whole = instance._problem

    @cache
    def node(orders: tuple[Id, ...], taken: float) -> Subproblem:
        if not orders:
            return Subproblem(orders, taken, 0, ())
        rest = whole._replace(items=whole.items - round(taken * instance._quantity_scale))
        value = dp.solve(rest.reordered(instance._indices(orders)), Run()).lower_bound
        splits = theorem_4(instance, orders, taken) if len(orders) > 1 else []
        branches = tuple(branch(split, taken) for split in splits)
        return Subproblem(orders, taken, instance._hours(value), branches)

    def branch(split: Split, taken: float) -> Branch:
        if property3 and not split.open:
            return Branch(split, None, None, None)
        before, after = node(split.before, taken), node(split.after, split.taken)
        ticks = round((before.value + split.tardiness + after.value) * instance._time_scale)
        return Branch(split, before, after, instance._hours(ticks))

    return node(tuple(instance._ids(due_date_order(whole))), 0)
