"""What `read` gives back."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from olmplib.base.display import card, counted
from olmplib.base.errors import InputError, ShortageError
from olmplib.model.instance import Instance, table
from olmplib.reading.times import Calendar


@dataclass(frozen=True, repr=False)
class Reading:
    """What `read` found. Where the files name no product, the one product is "".

    instances: by product, those that have enough supply.
    shortages: for each of the others, a ShortageError with its demand, supply and shortfall.
    short: for each of those, its instance with one more lot, the last: the missing items.
    notices: all that the reader decided.
    taken, left_out, assumed: the notices again, each under one head.
    now: hour 0.
    restock: the hour at which missing items come, if that was given.
    weighted_by, classes: the header that gave the weights; by product, each order's class.
    """

    instances: dict[str, Instance]
    shortages: dict[str, ShortageError]
    notices: list[str]
    now: datetime
    paths: list[Path]
    units: dict[str, str] = field(default_factory=dict)
    due_calendar: Calendar = field(default_factory=Calendar)
    ready_calendar: Calendar = field(default_factory=Calendar)
    release_dates: bool = False
    short: dict[str, Instance] = field(default_factory=dict)
    restock: float | None = None
    taken: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    weighted_by: str = ""
    classes: dict[str, dict[str, str]] = field(default_factory=dict)

    @property
    def instance(self) -> Instance:
        """The only product's instance. Raises ShortageError if it is short."""
        if (count := len(self.instances) + len(self.shortages)) > 1:
            raise InputError(f"the files hold {count} products; choose one from `instances`")
        for shortage in self.shortages.values():
            raise shortage
        return next(iter(self.instances.values()))

    @property
    def has_dates(self) -> bool:
        return bool(self.due_calendar.dates or self.ready_calendar.dates)

    def __repr__(self) -> str:
        orders = sum(map(len, self.instances.values()))
        short = f"; {counted(len(self.shortages), 'more product')} short" if self.shortages else ""
        products = counted(len(self.instances), "product")
        return f"Reading: {counted(orders, 'order')} for {products}{short}"

    def _repr_html_(self) -> str:
        instances = self.instances.values()
        overview = table(
            product=list(self.instances),
            orders=[len(instance) for instance in instances],
            demand=[instance.quantity.sum() for instance in instances],
            lots=[len(instance.lot_ids) for instance in instances],
            in_process=[instance.lot_size.sum() for instance in instances],
        )
        return card(repr(self), overview)
