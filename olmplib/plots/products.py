"""Several products' staircases side by side, for orders that ship whole."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from olmplib.base.errors import InputError
from olmplib.model.pegging import Schedule
from olmplib.plots import theme
from olmplib.plots.theme import FILLS, GREY, INK, LATE, short, write

MOST_PRODUCTS = 4


def staircases(plan: Mapping[str, Schedule], *, axes: Sequence[Axes] | None = None) -> list[Axes]:
    """Each product's pegging, where lines with one id and one due date wait for each other.

    `plan` may have any sequence on each product. It takes up to 4 products and 12 deliveries.
    """
    orders = {product: schedule.orders for product, schedule in plan.items()}
    complete: dict[tuple[Any, float], float] = {}
    for lines in orders.values():
        for order, due, end in zip(lines["order"], lines["due"], lines["completion"], strict=True):
            complete[order, due] = max(complete.get((order, due), 0), end)
    if not 0 < len(plan) <= MOST_PRODUCTS or len(complete) > theme.MOST_NAMED:
        raise InputError(
            f"staircases draws 1 to {MOST_PRODUCTS} products and up to {theme.MOST_NAMED} "
            f"deliveries, not {len(plan):,} and {len(complete):,}; pegging_chart draws any product"
        )
    if axes is None:
        import matplotlib.pyplot as plt

        figure = plt.figure(figsize=(8.5, 4.2), layout="constrained")
        axes = list(figure.subplots(1, len(plan), sharey=True, squeeze=False)[0])
    colours = dict(zip(sorted(complete, key=str), FILLS, strict=False))
    times = [0, *complete.values(), *(due for _, due in complete)]
    for ax, (product, schedule) in zip(axes, plan.items(), strict=True):
        _draw(theme.axes(ax, 0, 0), schedule, complete, colours)
        ax.set(xlabel="items, earliest first", ylim=(min(times), 1.12 * max(*times, 1)))
        theme.title(ax, product)
    axes[0].set_ylabel("ready (hours)")
    handles = [
        Line2D([], [], color=INK, linestyle="--", label="due date"),
        Patch(fill=False, edgecolor=GREY, hatch="///", label="waits for another product"),
        Line2D([], [], color=LATE, linewidth=3, label="the order's tardiness"),
    ]
    axes[0].figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
    return list(axes)


def _draw(
    ax: Axes, schedule: Schedule, complete: dict[Any, float], colours: dict[Any, str]
) -> None:
    pegging, start = schedule.pegging, 0.0
    for line in schedule.orders.itertuples():
        key, end = (line.order, line.due), start + line.quantity
        own = pegging[pegging["order"] == line.order]
        edges = start + np.append(0, own["quantity"].cumsum())
        ax.stairs(own["ready"], edges, fill=True, color=colours[key])
        if complete[key] > line.completion:
            look: dict[str, Any] = {"fc": "none", "ec": GREY, "hatch": "///", "linewidth": 0}
            ax.fill_between([start, end], line.completion, complete[key], **look)
        ax.hlines(line.due, start, end, color=INK, linestyle="--", linewidth=1.3)
        late = max(complete[key] - line.due, 0)
        ax.vlines(end, line.due, line.due + late, LATE, linewidth=3, clip_on=False)
        name = f"{line.order} +{short(late)}" if late else line.order
        write(ax, (start + end) / 2, line.due + late, name, va="bottom")
        start = end
    ax.set_xlim(0, 1.02 * start)
