"""An instance's data as the user gave it, in exact numbers."""

from typing import NamedTuple

from olmplib.model.numbers import Exact

Id = int | str

HOURS_A_DAY = 24


class Given(NamedTuple):
    """The fields are arguments of `Instance.from_arrays`."""

    order_ids: tuple[Id, ...]
    quantity: tuple[Exact, ...]
    due: tuple[Exact, ...]
    lot_ids: tuple[Id, ...]
    lot_size: tuple[Exact, ...]
    remaining: tuple[Exact, ...]
    release_day: tuple[int, ...]
    release_limit: tuple[Exact, ...]
    cycle_time: Exact | None
    weight: tuple[Exact, ...] | None = None  # None if all are 1
    reserved_for: tuple[tuple[Id, ...], ...] | None = None  # for each lot; None if all are free

    def release_ready(self) -> tuple[Exact, ...]:
        return tuple(HOURS_A_DAY * day + (self.cycle_time or 0) for day in self.release_day)

    def shortfall(self) -> Exact:
        return max(0, sum(self.quantity) - sum(self.lot_size) - sum(self.release_limit))

    def with_lot_sizes(self, sizes: list[Exact]) -> "Given":
        """The same with smaller lots, and without those that are left empty."""
        kept = [lot for lot, size in enumerate(sizes) if size > 0]
        promises = tuple(self.reserved_for[lot] for lot in kept) if self.reserved_for else ()
        return self._replace(
            lot_ids=tuple(self.lot_ids[lot] for lot in kept),
            lot_size=tuple(sizes[lot] for lot in kept),
            remaining=tuple(self.remaining[lot] for lot in kept),
            reserved_for=promises if any(promises) else None,
        )


def release_name(day: int) -> str:
    """The name in a pegging's `lot` column for the items released on a day."""
    return f"release day {day}"
