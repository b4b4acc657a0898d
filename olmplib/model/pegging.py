"""A sequence with its compact pegging, in the user's ids and units."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from olmplib.base.display import card, listing, short_number
from olmplib.base.errors import InputError
from olmplib.model.given import Id
from olmplib.model.instance import Instance, table
from olmplib.model.integer_schedule import IntegerSchedule
from olmplib.model.numbers import Ints

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """A sequence of all the orders, with its compact pegging. Tables follow the sequence."""

    instance: Instance
    _sequence: Ints

    @cached_property
    def integers(self) -> IntegerSchedule:
        """For olmplib's own algorithms; not part of the public API."""
        return IntegerSchedule(self.instance.integers, self._sequence)

    @property
    def sequence(self) -> list[Id]:
        """The orders' ids, in the order in which they are served."""
        return self.instance.integers.ids(self._sequence)

    @property
    def total_tardiness(self) -> float:
        """In hours, whatever the weights."""
        return self.instance.integers.hours(self.integers.tardiness.sum())

    @property
    def objective(self) -> float:
        """Σ weight × tardiness. Without weights it is the total tardiness."""
        return self.instance.integers.objective(self.integers.cost)

    @property
    def orders(self) -> pd.DataFrame:
        """Columns: order, quantity, due, completion, tardiness; and weight, if there are any."""
        columns = self.integers.order_columns()
        if self.instance.has_weights:
            columns["weight"] = self.instance.weight[self._sequence]
        return table(**columns)

    @property
    def inter_completion(self) -> dict[Id, float]:
        """ρ for each order: the time from the previous order's completion to its own."""
        gaps = self.instance.integers.hours(np.diff(self.integers.completion, prepend=0))
        return dict(zip(self.sequence, gaps.tolist(), strict=True))

    @property
    def pegging(self) -> pd.DataFrame:
        """Columns: order, lot, quantity, ready. New items come from a lot `release day t`."""
        return table(**self.integers.pegging_columns())

    @property
    def assignment(self) -> pd.DataFrame:
        """x_il: a row for each order and a column for each lot in process."""
        import pandas as pd

        lots, pieces = self.instance.lot_ids, self.integers.pieces
        held = pieces.source < len(lots)
        x = np.zeros((len(self.instance), len(lots)), dtype=np.int64)
        x[pieces.position[held], pieces.source[held]] = pieces.size[held]
        return pd.DataFrame(
            self.instance.integers.items(x),
            index=pd.Index(self.sequence, name="order"),
            columns=pd.Index(lots, name="lot"),
        )

    @property
    def releases(self) -> pd.DataFrame:
        """The release plan y_it. Columns: order, day, quantity, ready."""
        return table(**self.integers.release_columns())

    def __repr__(self) -> str:
        hours = short_number(self.total_tardiness)
        cost = f"Total tardiness {hours} h"
        if self.instance.has_weights:
            cost = f"Weighted tardiness {short_number(self.objective)} ({hours} h in all)"
        return f"{cost} for sequence {listing(self.sequence)}"

    def _repr_html_(self) -> str:
        return card(repr(self), self.orders)


def peg(instance: Instance, sequence: Iterable[Id]) -> Schedule:
    """The compact pegging of a sequence that names every order once.

    An order takes its reserved lots first, wherever it stands.
    """
    if isinstance(sequence, set | frozenset):
        raise InputError("a set has no order; give the sequence as a list")
    indices = instance.integers.indices(sequence)
    if len(indices) < len(instance):
        missing = instance.integers.ids(np.setdiff1d(np.arange(len(instance)), indices))
        raise InputError(f"the sequence leaves out order {listing(map(repr, missing))}")
    return Schedule(instance, indices)
