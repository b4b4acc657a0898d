"""A column of times, written as lengths or as dates, read as exact hours from now."""

import re
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from typing import Any

from olmplib.model.numbers import Exact
from olmplib.reading import dates
from olmplib.reading.context import AmbiguousError, BadCellError, Context
from olmplib.reading.headers import HOURS_IN, TIME_UNITS, folded, parse
from olmplib.reading.numbers import Numbers, is_number
from olmplib.reading.tables import Table

SERIAL_ZERO = datetime(1899, 12, 30)
SERIALS = (36_526, 73_051)  # a spreadsheet's day numbers for the years 2000 to 2099
FINEST = 10**9  # more decimals than this are a float's noise
SECOND = timedelta(seconds=1)


@dataclass
class Calendar:
    """How the user wrote a kind of time, so that results can be written the same way."""

    unit: str = "hours"
    dates: dict[float, date] = field(default_factory=dict)  # by hours from now; empty if none


class Times:
    def __init__(self, table: Table, name: str, numbers: Numbers, context: Context) -> None:
        self._numbers, self._context = numbers, context
        self._where = f"{table.grid.name}, {table.title(name)!r}"
        header = parse(table.title(name))
        self._unit = header.unit
        self.calendar = Calendar(TIME_UNITS.get(header.unit, "hours"))
        cells = set(table.cells(name)) - {""}
        written = [(c, dates.readings(c)) for c in cells if isinstance(c, str) and not c.isdigit()]
        stamps = [cell for cell in cells if isinstance(cell, date)]
        self._has_dates = bool(stamps) or any(found for _, found in written)
        self._order = self._day_or_month([pair for pair in written if pair[1]])
        clocks = {stamp.time() for stamp in stamps if isinstance(stamp, datetime)}
        self._whole_days = clocks == {time()}
        self._coded = not self._has_dates and self._are_coded_dates(cells, header.words)
        self._known: dict[Any, Exact] = {}

    def hours(self, cell: Any) -> Exact:
        if cell not in self._known:
            moment = self.moment(cell)
            if moment is None:
                self._known[cell] = self._length(cell)
            else:
                self._known[cell] = self._from_now(moment)
                self.calendar.dates.setdefault(float(self._known[cell]), moment)
        return self._known[cell]

    def moment(self, cell: Any) -> date | None:
        """The date or datetime in a cell, or None if it holds none."""
        if isinstance(cell, datetime):
            return cell.date() if self._whole_days else cell.replace(microsecond=0)
        if isinstance(cell, date):
            return cell
        if self._coded and cell != "":
            return _decoded(self._numbers.read(cell)[0])
        found = dates.readings(cell) if self._has_dates and isinstance(cell, str) else {}
        if not found:
            return None
        if self._order in found or dates.EITHER in found:
            return found.get(self._order) or found[dates.EITHER]
        if self._order:
            raise BadCellError(f"is no date with the {self._order} first")
        if len(found) == 2 and len(set(found.values())) == 1:
            return found[dates.DAY_FIRST]
        raise AmbiguousError(
            "could have the day or the month first, and its column does not settle which; "
            "give --day-first or --month-first"
        )

    def _day_or_month(self, written: list[tuple[str, dict[str, date]]]) -> str:
        if self._context.day_first is not None:
            return dates.DAY_FIRST if self._context.day_first else dates.MONTH_FIRST
        open_ = [(text, found) for text, found in written if dates.EITHER not in found]
        shown = {next(iter(found)) for _, found in open_ if len(found) == 1}
        if open_ and not shown and all(re.match(r"\d+\.", text) for text, _ in open_):
            shown = {dates.DAY_FIRST}  # nobody writes month.day.year
        if len(shown) != 1:
            return ""
        self._context.tell(f"{self._where}: dates are read with the {min(shown)} first")
        return shown.pop()

    def _are_coded_dates(self, cells: set[Any], words: str) -> bool:
        """Whether bare numbers are dates: 46083 as a spreadsheet counts days, or 20260302."""
        if self._unit in TIME_UNITS or not cells:
            return False
        try:
            if not all(_decoded(self._numbers.read(cell)[0]) for cell in cells):
                return False
        except BadCellError:
            return False
        coded = "date" in words or self._context.now_given
        sample = min(cells, key=str)
        day = _decoded(self._numbers.read(sample)[0])
        self._context.tell(
            f"{self._where}: {sample} is read as the date {day}; if hours, add (h) to the header"
            if coded
            else f"{self._where}: {sample} is read as hours; if it is a date, give --now"
        )
        return coded

    def _from_now(self, moment: date) -> Exact:
        now = self._context.now
        if not 1900 <= moment.year <= 9998:
            raise BadCellError("is outside the years 1900 to 9998")
        if not isinstance(moment, datetime):
            how = "all times are midnight, so each" if self._whole_days else "a date alone"
            self._context.tell(f"{self._where}: {how} means the end of that day")
            moment = datetime.combine(moment, time()) + timedelta(days=1)
        if moment.tzinfo is None and self._unit in ("utc", "gmt"):
            moment = moment.replace(tzinfo=UTC)
        if moment.tzinfo and not now.tzinfo:
            now = now.astimezone()
            self._context.tell(
                f"some times have offsets, so now and all other times are taken as UTC{now:%z}, "
                "this computer's zone; to change that, give --now with an offset"
            )
        return _hours(moment.replace(tzinfo=moment.tzinfo or now.tzinfo) - now)

    def _length(self, cell: Any) -> Exact:
        if isinstance(cell, timedelta):
            return _hours(cell)
        if isinstance(cell, time):
            raise BadCellError("is a time of day with no date")
        if self._has_dates and cell != "":
            mixed = "is a plain number in a column of dates"
            raise BadCellError(mixed if is_number(cell) else "is not a date")
        if cell != "" and not is_number(cell):
            raise BadCellError("is neither a number of hours nor a date such as 2026-03-31")
        value, suffix = self._numbers.read(cell)
        unit = folded(suffix) or self._unit or "hours"
        if unit not in TIME_UNITS:
            kind = BadCellError if suffix else AmbiguousError
            raise kind(f"has the unit {unit!r}; use one of {', '.join(HOURS_IN)}")
        hours = value * HOURS_IN[TIME_UNITS[unit]]
        if FINEST % value.denominator:
            self._context.tell(f"{self._where}: times with over 9 decimals are rounded to the ms")
            return Fraction(round(hours * 3_600_000), 3_600_000)
        return hours


def _hours(length: timedelta) -> Exact:
    seconds = round(length / SECOND)
    return Fraction(seconds, 3600) if seconds % 3600 else seconds // 3600


def _decoded(number: Exact) -> date | None:
    if SERIALS[0] <= number < SERIALS[1]:
        moment = SERIAL_ZERO + round(number * 86_400) * SECOND
        return moment.date() if number.denominator == 1 else moment
    digits = re.fullmatch(r"(20\d\d)(\d\d)(\d\d)", str(number))
    return dates.readings("-".join(digits.groups())).get(dates.EITHER) if digits else None
