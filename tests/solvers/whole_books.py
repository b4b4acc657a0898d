"""Small books of orders that ship whole, and a yardstick for them that counts item by item."""

import random
from fractions import Fraction
from functools import cache

import olmplib


def tied_book(seed, orders=6, extras=True):
    """Few values, so many ties. Some have weights, reserved lots, releases or thirds of an hour."""
    draw, instances = random.Random(seed), {}
    due = [draw.randint(-2, 9) for _ in range(orders)]
    is_weighted, is_reserved = (extras and draw.random() < 0.5 for _ in range(2))
    for product in "xyzw"[: draw.randint(2, 4)]:
        ids = sorted(draw.sample(range(orders), draw.randint(orders // 3, orders)))
        quantity = [draw.randint(1, 4) for _ in ids]
        sizes, hour = [], Fraction(draw.choice([1, 1, 2, 3] if extras else [3]), 3)
        while sum(sizes) < sum(quantity):
            sizes.append(draw.randint(1, 5))
        remaining = [draw.randint(0, 20) * hour for _ in sizes]
        owners = [draw.choice(ids) if draw.random() < 0.3 else None for _ in sizes]
        instances[product] = olmplib.Instance.from_arrays(
            quantity,
            [due[order] for order in ids],
            sizes,
            remaining,
            order_ids=ids,
            weight=[draw.choice([1, 1, 2, 2.5]) for _ in ids] if is_weighted else None,
            reserved_for=owners if is_reserved else None,
            **(
                {"release_limit": [2], "release_day": [0], "cycle_time": 5} if seed % 5 == 0 else {}
            ),
        )
    return instances


def items_of(instance):
    """What each line still needs, when its reserved items are there, and each free item's time."""
    given = instance.integers.given
    need, held = dict(zip(given.order_ids, given.quantity, strict=True)), {}
    lots = zip(given.remaining, given.lot_size, instance.reserved_for, strict=True)
    free = [
        24 * day + given.cycle_time
        for day, size in zip(given.release_day, given.release_limit, strict=True)
        for _ in range(size)
    ]
    for ready, size, owner in sorted(lots, key=lambda lot: lot[0]):
        taken = min(size, need.get(owner, 0))
        if taken:
            need[owner], held[owner] = need[owner] - taken, ready
        free += [ready] * (size - taken)
    return need, held, sorted(free)


def least_cost(instances, name=lambda product, line: line, only=None):
    """The optimum over all sequences, by all subsets. `only` names the deliveries that count."""
    due_of, weights, products = {}, {}, []
    for product, instance in instances.items():
        given = instance.integers.given
        for line, due, weight in zip(given.order_ids, given.due, instance.weight, strict=True):
            key = due_of[product, line] = name(product, line), due
            weights[key] = max(weights.get(key, 0), Fraction(float(weight)))
        need, held, free = items_of(instance)
        products.append(([(due_of[product, n], need[n], held.get(n, 0)) for n in need], free))

    @cache
    def best(placed):
        return min((best(placed - {last}) + cost(placed, last) for last in placed), default=0)

    def cost(placed, last):
        end = 0
        for lines, free in products:
            used = sum(need for key, need, _ in lines if key in placed)
            for _, need, held in (line for line in lines if line[0] == last):
                end = max(end, held, free[used - 1] if need else 0)
        return weights[last] * max(0, end - last[1])

    return float(best(frozenset(key for key in weights if only is None or key in only)))


def cost_of_pegging(plan):
    """From the pegging's table alone, for lines whose id names their order."""
    orders = plan.orders.assign(weight=plan.orders.get("weight", 1)).groupby("order")
    late = plan.pegging.groupby("order")["ready"].max() - orders["due"].first()
    return (late.clip(lower=0) * orders["weight"].max()).sum()
