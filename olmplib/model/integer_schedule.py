"""Compact pegging in integers: serve the orders in sequence, each from the earliest items left."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from olmplib.model.given import release_name
from olmplib.model.integers import IntegerInstance, Supply
from olmplib.model.numbers import Ints


class Pieces(NamedTuple):
    """One entry for each (order, lot) pair that shares items, in integers."""

    position: Ints  # of the order, in the sequence
    source: Ints  # as in Supply
    size: Ints
    ready: Ints


@dataclass(frozen=True, eq=False)
class IntegerSchedule:
    """A sequence of order indices and its pegging, in units and ticks. Arrays are in sequence."""

    instance: IntegerInstance
    sequence: Ints

    @property
    def late_orders(self) -> int:
        return int((self.tardiness > 0).sum())

    @property
    def cost(self) -> int:
        """Σ integer weight × ticks late: what solvers minimise and bound."""
        return int(self.instance.weight[self.sequence] @ self.tardiness)

    # The tables are built as plain columns, so that the command line can print without pandas.

    def order_columns(self) -> dict[str, Any]:
        return {
            "order": self.instance.ids(self.sequence),
            "quantity": self.instance.items(self.instance.quantity[self.sequence]),
            "due": self.instance.hours(self.instance.due[self.sequence]),
            "completion": self.instance.hours(self.completion),
            "tardiness": self.instance.hours(self.tardiness),
        }

    def pegging_columns(self) -> dict[str, Any]:
        given = self.instance.given
        names = [*given.lot_ids, *map(release_name, given.release_day)]
        lots = [names[source] for source in self.pieces.source.tolist()]
        return self._columns(self.pieces, lot=lots)

    def release_columns(self) -> dict[str, Any]:
        lots = len(self.instance.given.lot_ids)
        new = Pieces(*(column[self.pieces.source >= lots] for column in self.pieces))
        days = np.array(self.instance.given.release_day, dtype=np.int64)
        return self._columns(new, day=days[new.source - lots])

    def _columns(self, pieces: Pieces, **source: Any) -> dict[str, Any]:
        return {
            "order": self.instance.ids(self.sequence[pieces.position].tolist()),
            **source,
            "quantity": self.instance.items(pieces.size),
            "ready": self.instance.hours(pieces.ready),
        }

    @cached_property
    def pieces(self) -> Pieces:
        supply, reserved = self.instance.supply, self.instance.reserved
        if not len(reserved.order):
            return _compact(self.instance.quantity[self.sequence], supply)
        need, free = self.instance.unreserved
        own = Pieces(np.argsort(self.sequence)[reserved.order], *reserved[1:])
        shared = _compact(need[self.sequence], free)
        both = Pieces(*map(np.concatenate, zip(own, shared, strict=True)))
        in_turn = np.lexsort((both.ready, both.position))
        return Pieces(*(column[in_turn] for column in both))

    @cached_property
    def completion(self) -> Ints:
        # Computed from the pegging and not from F, as an independent check on every solver.
        completion = np.zeros(len(self.sequence), dtype=np.int64)
        np.maximum.at(completion, self.pieces.position, self.pieces.ready)
        return completion

    @cached_property
    def tardiness(self) -> Ints:
        return np.maximum(self.completion - self.instance.due[self.sequence], 0)


def _compact(need: Ints, supply: Supply) -> Pieces:
    order_ends, lot_ends = np.cumsum(need), np.cumsum(supply.size)
    cuts = np.sort(np.concatenate([order_ends, lot_ends[lot_ends < order_ends[-1]]]))
    size = np.diff(cuts, prepend=0)
    cuts, size = cuts[size > 0], size[size > 0]
    lot = np.searchsorted(lot_ends, cuts)
    return Pieces(np.searchsorted(order_ends, cuts), supply.source[lot], size, supply.ready[lot])
