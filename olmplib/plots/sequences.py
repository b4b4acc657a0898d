"""Two sequences, one above the other, with what each order gains or loses."""

import numpy as np
from matplotlib.axes import Axes

from olmplib.errors import InputError
from olmplib.model.pegging import Schedule
from olmplib.plots import theme
from olmplib.plots.theme import INK, LATE, LINES, PALE, short, write

UPPER, LOWER, HALF = 1.0, 0.0, 0.16


def interchange(before: Schedule, after: Schedule, *, ax: Axes | None = None) -> Axes:
    """Each order as a box as wide as its quantity, before and after a change of sequence."""
    if before.instance != after.instance:
        raise InputError("the two schedules must be of the same instance")
    ax = theme.axes(ax, 8.5, 3.6)
    old, new = (schedule.orders.set_index("order") for schedule in (before, after))
    for orders in (old, new):
        orders["end"] = orders["quantity"].cumsum()
    total, colours = old["end"].max(), theme.colours(before.instance)
    shifts = (new["end"] - old["end"]).abs()
    named = len(old) <= theme.MOST_NAMED
    movers = set(old.index if named else shifts[shifts > 0].nlargest(2).index)
    for order in old.index:
        size, colour = old["quantity"][order], colours[order] if order in movers else PALE
        left = np.array([old["end"][order], new["end"][order]]) - size
        ax.barh([UPPER, LOWER], size, 2 * HALF, left, color=colour, edgecolor=INK, linewidth=0.6)
        ribbon = [UPPER - HALF, LOWER + HALF]
        ax.fill_betweenx(ribbon, left, left + size, color=colour, alpha=0.35, linewidth=0)
        if order not in movers:
            continue
        room = size / total * theme.letters_across(ax)
        for x, y, orders, side in zip(
            left + size / 2, (UPPER, LOWER), (old, new), (1, -1), strict=True
        ):
            write(ax, x, y, order, fontsize=10, rotation=0 if room >= len(str(order)) else 90)
            facts = f"C {short(orders['completion'][order])}\nτ {short(orders['tardiness'][order])}"
            if room >= 0.75 * len(facts.split("\n")[0]) or not named:
                write(ax, x, y + side * 0.34, facts, fontsize=8)
        if change := new["tardiness"][order] - old["tardiness"][order]:
            text = f"{'+' if change > 0 else '−'}{short(abs(change))}"
            ink = LATE if change > 0 else LINES[0]
            write(ax, left[1] + size / 2, LOWER - 0.62, text, color=ink, fontweight="bold")
    ax.set_yticks([UPPER, LOWER, LOWER - 0.62], ["before", "after", "change in τ"])
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.set(xlabel="items, earliest first (C and τ in hours)", ylim=(-0.78, 1.55))
    ax.set_xlim(-0.01 * total, 1.01 * total)
    totals = short(before.total_tardiness), short(after.total_tardiness)
    ax.set_title("Total tardiness goes from {} h to {} h".format(*totals), loc="left")
    return ax
