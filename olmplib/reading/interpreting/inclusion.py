"""What a cell says of its row, and a column that is read so."""

from collections.abc import Callable
from enum import Enum
from typing import Any, NamedTuple

from olmplib.reading.interpreting.statuses import Status

CLOSING = (Status.GONE, Status.HELD, Status.FINISHED)


class Inclusion(Enum):
    IN = "in"
    OUT = "out"
    DOUBT = "doubt"


class Sign(NamedTuple):
    field: str
    inclusion: Callable[[Any], Inclusion]
    why: str = ""  # a row is left out; by default, its value
    is_status: bool = False
    ambiguous_dates: bool = False
