"""What the weights bought, and who paid: the plan beside one that takes no notice of them."""

from collections import defaultdict
from typing import Any

from olmplib.model.pegging import Schedule, peg
from olmplib.reading.result import Reading
from olmplib.reports.tables import Table, Tables, for_reading, number, rows_of
from olmplib.solvers import priority
from olmplib.solvers.api import solve_products
from olmplib.solvers.result import Plan

FEWEST_SECONDS, MOST_SECONDS = 2, 30
MOST_GROUPS = 12


class Comparison:
    def __init__(self, reading: Reading, plan: Plan) -> None:
        self._reading, self._plan, self._tables = reading, plan, Tables(reading, plan)
        method = next(iter(plan.values())).method
        # Whoever cut the plan short does not want to wait much longer for its rival.
        stops = [r.stats["seconds"] for r in plan.values() if r.stats["stopped"]]
        seconds = max(stops, default=MOST_SECONDS)
        self._blind = solve_products(
            {p: r.instance.replace(weight=None) for p, r in plan.items() if _differ(r)},
            method if method in priority.RULES else "auto",
            min(max(seconds, FEWEST_SECONDS), MOST_SECONDS),
        )
        self._without = {
            product: peg(result.instance, self._blind.get(product, result).sequence)
            for product, result in plan.items()
        }
        self._columns = [
            f"{kind} weights ({self._tables.unit} late)" for kind in ("without", "with")
        ]

    def sentence(self) -> str:
        if not self._blind:
            return "The orders of each product weigh the same, so the weights changed nothing."
        before = sum(schedule.objective for schedule in self._without.values())
        hours = sum(schedule.total_tardiness for schedule in self._without.values())
        saved, added = before - self._plan.objective, self._plan.total_tardiness - hours
        share = f" ({abs(saved) / before:.1%})" if before else ""
        kind = (
            "the fewest hours" if self._blind.status == "optimal" else "the fewest that were found"
        )
        return (
            f"A plan that ignores the weights is {for_reading(number(hours))} h late in all, "
            f"{kind}, and its weighted tardiness is {for_reading(number(before))}. "
            f"This plan {'saves' if saved >= 0 else 'adds'} {_size(saved)} of that{share}, "
            f"with {_size(added)} h {'more' if added >= 0 else 'less'} tardiness in all."
        )

    def by_weight(self) -> Table:
        """A row for each class or weight, or none if those are too many to take in."""
        groups: dict[tuple[float, str], list[tuple[float, float]]] = defaultdict(list)
        for product in self._plan:
            for _, name, weight, before, after in self._orders(product):
                groups[weight, name].append((before, after))
        rows = [
            [name, weight, len(pairs), *self._change(*map(sum, zip(*pairs, strict=True)))]
            for (weight, name), pairs in sorted(groups.items(), reverse=True)
        ]
        header = ["class", "weight", "orders", *self._columns, "change"]
        return self._tidy(Table(header, rows if len(rows) <= MOST_GROUPS else []))

    def by_order(self) -> Table:
        """The orders whose tardiness changed, from who paid most to who gained most."""

        def rows(product: str, _: Schedule) -> list[list[Any]]:
            return [
                [order, name, weight, *self._change(before, after)]
                for order, name, weight, before, after in self._orders(product)
                if before != after
            ]

        table = self._tables.table(["order", "class", "weight", *self._columns, "change"], rows)
        table.rows.sort(key=lambda row: -row[-1])
        return self._tidy(table)

    def _orders(self, product: str) -> list[tuple[Any, str, float, float, float]]:
        """Each order with its class, its weight, and its tardiness without weights and with."""
        instance, classes = self._plan[product].instance, self._reading.classes.get(product, {})
        before, after = (
            {order: late for order, *_, late in rows_of(schedule.integers.order_columns())}
            for schedule in (self._without[product], self._plan[product])
        )
        return [
            (order, classes.get(str(order), ""), number(weight), before[order], after[order])
            for order, weight in zip(instance.order_ids, instance.weight.tolist(), strict=True)
        ]

    def _change(self, before: float, after: float) -> list[Any]:
        return [self._tables.length(hours) for hours in (before, after, round(after - before, 9))]

    def _tidy(self, table: Table) -> Table:
        if self._reading.classes:
            return table
        at = table.header.index("class")
        header, *rows = (row[:at] + row[at + 1 :] for row in [table.header, *table.rows])
        return Table(header, rows)


def _differ(schedule: Schedule) -> bool:
    return schedule.instance.integers.weighted


def _size(change: float) -> str:
    return for_reading(number(round(abs(change), 9)))
