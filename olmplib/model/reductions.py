"""Three extensions that reduce to the plain OLMP: yield, restocking and reserved lots."""

from fractions import Fraction
from typing import Any, NamedTuple

from olmplib.base.errors import InputError
from olmplib.model.given import Given
from olmplib.model.numbers import Exact, as_list, exact, is_blank

RESTOCK = "restock"


class Claim(NamedTuple):
    """Items of a reserved lot that go to its order. Both are numbered from 0."""

    order: int
    lot: int
    size: Exact


def after_yield(given: Given, lot_yield: Any) -> Given:
    """Only a lot's good items count, rounded down if all quantities are whole."""
    shares = as_list(lot_yield, "lot_yield")
    if len(shares) != len(given.lot_ids):
        raise InputError(
            f"lot_size has {len(given.lot_ids)} values but lot_yield has {len(shares)}"
        )
    countable = all(size.denominator == 1 for size in given.quantity + given.lot_size)
    sizes: list[Exact] = []
    for lot, size, value in zip(given.lot_ids, given.lot_size, shares, strict=True):
        share = 1 if is_blank(value) else exact(value, f"lot_yield of lot {lot!r}")
        if not 0 <= share <= 1:
            raise InputError(f"lot_yield of lot {lot!r} is {value}; it must be from 0 to 1")
        sizes.append(size * share // 1 if countable else exact(Fraction(size * share), "a yield"))
    return given.with_lot_sizes(sizes)


def restocked(given: Given, restock: Any) -> Given:
    """Add the shortfall, if there is one, as an extra lot at the end."""
    if not isinstance(restock, str):
        hour = exact(restock, "restock")
    elif restock == "last":
        days = zip(given.release_ready(), given.release_limit, strict=True)
        hour = max(0, *given.due, *given.remaining, *(ready for ready, limit in days if limit))
    else:
        raise InputError(f"restock must be an hour or 'last', not {restock!r}")
    if hour < 0:
        raise InputError(f"restock is {restock}; it must be 0 or more")
    if not given.shortfall():
        return given
    numbers = [lot for lot in given.lot_ids if isinstance(lot, int)]
    name = RESTOCK
    while name in given.lot_ids:
        name += "+"
    return given._replace(
        lot_ids=(*given.lot_ids, max(numbers) + 1 if numbers else name),
        lot_size=(*given.lot_size, exact(given.shortfall(), "the shortfall")),
        remaining=(*given.remaining, hour),
        reserved_for=given.reserved_for and (*given.reserved_for, ()),
    )


def claims(given: Given) -> list[Claim]:
    """An order takes its reserved lots earliest first, and orders that share one go by due date."""
    if not given.reserved_for:
        return []
    number = {id_: order for order, id_ in enumerate(given.order_ids)}
    need, found = list(given.quantity), []
    for lot in sorted(range(len(given.lot_ids)), key=given.remaining.__getitem__):
        left = given.lot_size[lot]
        owners = [number[id_] for id_ in given.reserved_for[lot]]
        for order in sorted(owners, key=given.due.__getitem__):
            if size := min(left, need[order]):
                found.append(Claim(order, lot, size))
                left, need[order] = left - size, need[order] - size
    return found


def without_reservations(given: Given) -> tuple[Given, Exact]:
    """The OLMP of the free items and of what orders still need, and the cost that it leaves out.

    An order cannot end before its last reserved lot's r. For a due date d < r and any completion
    C, max(C, r) − d = (r − d) + max(0, C − r): a constant, and tardiness against the due date r.
    """
    need, due, free = list(given.quantity), list(given.due), list(given.lot_size)
    for order, lot, size in claims(given):
        need[order] -= size
        free[lot] -= size
        due[order] = max(due[order], given.remaining[lot])
    weight = given.weight or (1,) * len(need)
    constant = sum(w * (new - old) for w, new, old in zip(weight, due, given.due, strict=True))
    waiting = [order for order, size in enumerate(need) if size]
    columns = {"order_ids": given.order_ids, "quantity": need, "due": due, "weight": weight}
    orders: dict[str, Any] = {
        name: tuple(column[order] for order in waiting) for name, column in columns.items()
    }
    return given.with_lot_sizes(free)._replace(**orders, reserved_for=None), constant
