"""Finding the table in a grid: its header, and which way it runs."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from typing import Any

from olmplib.base.errors import InputError
from olmplib.model.numbers import Exact
from olmplib.reading import headers
from olmplib.reading.columns import Column, text
from olmplib.reading.context import BadCell, Context, option
from olmplib.reading.dates import readings
from olmplib.reading.fields import KINDS
from olmplib.reading.formats.limits import MOST_COLUMNS
from olmplib.reading.grids import FIRST_ROWS, Grid, Row
from olmplib.reading.numbers import is_number
from olmplib.reading.vocabulary import folded


@dataclass
class Table:
    grid: Grid
    kind: str  # "orders", "lots" or "releases"
    header: list[Any]
    found: dict[str, list[int]]  # field -> the columns that could hold it; once judged, that do
    line: str = "row"  # what a record is: a "row", or a "column" of a sideways table
    decimal: str | None = None
    above: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    # What the judges find.
    given: dict[str, list[int]] = field(default_factory=dict)  # as `found`, named by the user
    ignored: set[int] = field(default_factory=set)
    ruled: set[int] = field(default_factory=set)  # named by --leave-out or --keep
    shared_titles: set[str] = field(default_factory=set)  # folded; other kinds of table have them
    left_out: dict[int, str] = field(default_factory=dict)  # a row's number -> why
    in_doubt: set[str] = field(default_factory=set)  # of "amount" and "time", those not settled
    guessed: list[int] = field(default_factory=list)  # taken as the only columns that could serve
    chosen: set[int] = field(default_factory=set)  # named by --only
    shown: list[int] = field(default_factory=list)  # named by --show
    is_bare: bool = False  # --ignore '*': no column is judged but those that are needed or named
    dropped_rows: int = 0
    dropped_items: Exact = 0

    @property
    def missing(self) -> list[str]:
        return [] if self.is_stock else [f for f in KINDS[self.kind].needed if f not in self.found]

    @property
    def is_stock(self) -> bool:
        return "on_hand" in self.found

    @property
    def what(self) -> str:
        return "stock, ready now" if self.is_stock and "remaining" not in self.found else self.kind

    @property
    def roles(self) -> dict[int, str]:
        used = {at: name for name, found in self.found.items() for at in found if name != "on_hand"}
        return dict.fromkeys(self.shown, "shown") | used

    @cached_property
    def columns(self) -> dict[int, Column]:
        return {at: Column(self, at) for at, cell in enumerate(self.header) if cell != ""}

    def column(self, name: str) -> Column | None:
        """The column of a field. "id", "amount" and "time" stand for this kind's own."""
        found = self.found.get(getattr(KINDS[self.kind], name, name))
        return self.columns[found[0]] if found else None

    def all_of(self, name: str) -> list[Column]:
        return [self.columns[at] for at in self.found.get(name, ())]

    def cells(self, name: str) -> list[Any]:
        """A field's value in each row; all blank if it has no column."""
        column = self.column(name)
        return column.cells if column else [""] * len(self.rows)

    def unused(self) -> list[Column]:
        """The columns that have no part yet, and are not ignored by name."""
        used = self.ignored.union(*self.found.values())
        return [column for at, column in self.columns.items() if at not in used]

    def free(self) -> list[Column]:
        """Of those, the ones to judge, which hold something."""
        return [] if self.is_bare else [column for column in self.unused() if column.values]

    def take(self, name: str, column: Column) -> None:
        self.found.setdefault(name, []).append(column.at)

    def drop(self, places: Collection[int]) -> None:
        """Remove the rows at these places in `rows`, and see the cells afresh."""
        amount = self.column("amount") or self.column("on_hand")
        self.dropped_rows += len(places)
        self.dropped_items += sum(amount.numbers[at] or 0 for at in places) if amount else 0
        self.rows = [row for at, row in enumerate(self.rows) if at not in places]
        self.__dict__.pop("columns", None)

    def option(self, flag: str, column: Column, before: str = "", after: str = "") -> str:
        """An option about a column, which leaves its namesakes in other tables alone."""
        scope = f"{self.kind}:" if folded(column.title) in self.shared_titles else ""
        return option(flag, f"{before}{scope}{column.title}{after}")

    def naming(self, name: str, column: Column) -> str:
        return self.option("--column", column, f"{name}=")

    def ignoring(self, column: Column) -> tuple[str, str]:
        return self.option("--ignore", column), "it has no bearing on the plan"

    def bad(self, number: int, column: Column | None, cell: Any, fault: str) -> BadCell:
        other = "column" if self.line == "row" else "row"
        where = f"{other} {column.title!r}" if column else ""
        return BadCell(self.grid.name, self.line, number, where, repr(text(cell)[:80]), fault)


def find(grid: Grid, kind: str, context: Context) -> Table:
    """The first header that has what this kind of table needs, or else the nearest miss."""
    best = Table(grid, kind, [], {})
    for rows, at, header, line in _layouts(grid):
        found = headers.candidates(kind, header, context)
        table = Table(grid, kind, header, found, line, context.decimal)
        if not best.header or _merit(table) > _merit(best):
            table.above, table.rows = rows[:at], rows[at + 1 :]
            best = table
            # A title such as "Stock" names a field too, but is not as wide as a header.
            if not best.missing and len(found) > 1:
                break
    if sum(cell != "" for cell in best.header) > MOST_COLUMNS:
        raise InputError(f"{grid.name} has more columns than the limit of {MOST_COLUMNS:,}")
    _take_units_row(best)
    best.is_bare = "*" in context.ignore
    best.given = headers.given(kind, best.header, context)
    best.ignored = headers.ignored(kind, best.header, context)
    best.chosen = {
        at for n, _ in context.only for at in headers.named(n, kind, best.header, context)
    }
    shown = (at for name in context.show for at in headers.named(name, kind, best.header, context))
    best.shown = list(dict.fromkeys(shown))
    for name, _ in (*context.leave_out, *context.keep):
        best.ruled.update(headers.named(name, kind, best.header, context))
    return best


def _merit(table: Table) -> tuple[int, int]:
    return -len(table.missing), len(table.found)


def _layouts(grid: Grid) -> Iterator[tuple[list[Row], int, list[Any], str]]:
    """Each place where the header might be: (rows, the header's index, its cells, line)."""
    top, widest_of_words = grid.rows[: 1 if grid.is_frame else FIRST_ROWS], 0
    for at, (_, cells) in enumerate(top):
        filled = [cell for cell in cells if cell != ""]
        # Under a row of words as wide as itself, a row with numbers or dates is data.
        if not any(map(_is_figure, filled)):
            widest_of_words = max(widest_of_words, len(filled))
        elif 1 < len(filled) <= widest_of_words and not _heads(cells, top[at + 1 : at + 2]):
            continue
        yield grid.rows, at, cells, "row"
    if len(grid.rows) <= FIRST_ROWS:
        wide = [cells for _, cells in top if sum(cell != "" for cell in cells) > 1]
        columns = enumerate(map(list, zip_longest(*wide, fillvalue="")), 1)
        turned = [(number, cells) for number, cells in columns if any(c != "" for c in cells)]
        # A first column that says one thing again and again holds values, and no names.
        if turned and 2 * len(set(turned[0][1])) > len(turned[0][1]):
            yield turned, 0, turned[0][1], "column"
    for at in range(1, len(top)):  # a header whose words run over two rows
        pairs = zip_longest(top[at - 1][1], top[at][1], fillvalue="")
        joined = [f"{upper} {lower}".strip() for upper, lower in pairs]
        if not re.search(r"\d", "".join(joined)):
            yield grid.rows[: at - 1] + grid.rows[at:], at - 1, joined, "row"


def _heads(cells: list[Any], below: list[Row]) -> bool:
    """Whether two of its words have a number or a date under them."""
    pairs = (
        pair for _, under in below for pair in zip(cells, under, strict=False) if "" not in pair
    )
    return sum(_is_figure(lower) and not _is_figure(upper) for upper, lower in pairs) > 1


def _is_figure(cell: Any) -> bool:
    return not isinstance(cell, str) or (
        cell[-1].isdigit() and bool(is_number(cell) or readings(cell))
    )


def _take_units_row(table: Table) -> None:
    """Move a row of units, or a header's second line, up into the header."""
    if not table.rows:
        return
    cells = [folded(cell) for cell in table.rows[0][1]]
    bare = [cell.strip("()[]. ") for cell in cells]
    measured = [
        table.found[f][0] for f in (*KINDS[table.kind].needed, "on_hand") if f in table.found
    ]
    said = [at for at in measured if at < len(cells) and cells[at]]
    known = {*headers.TIME_UNITS, *headers.ITEM_UNITS, "date", "time", "-"}
    if re.search(r"\d", "".join(cells)) or not any(
        bare[at] in known or cells[at][0] in "([" for at in said
    ):
        return
    table.header = list(table.header)
    for at in said:
        if bare[at] not in ("date", "time", "-"):
            table.header[at] = f"{table.header[at]} ({bare[at]})"
    table.rows = table.rows[1:]
