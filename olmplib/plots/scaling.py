"""The benchmark's chart of time against size."""

import pandas as pd
from matplotlib.axes import Axes

from olmplib.plots import theme


def scaling_chart(times: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """The median time for each method and n, from the columns method, n, seconds and proved."""
    ax = theme.axes(ax, 7.5, 4.2)
    for colour, (method, runs) in zip(
        theme.LINES, times.groupby("method", sort=False), strict=False
    ):
        medians = runs.groupby("n")[["seconds", "proved"]].median()
        ax.plot(medians["seconds"], "o-", color=colour, label=str(method), markersize=5)
        stopped = medians["seconds"][medians["proved"] < 1]
        ax.plot(stopped, "o", color=colour, markerfacecolor="white", markersize=8)
    ax.plot(
        [], [], "o", color=theme.GREY, markerfacecolor="white", markersize=8, label="not proved"
    )
    ax.set(xscale="log", yscale="log", xlabel="orders", ylabel="time (seconds)")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.yaxis.set_major_formatter("{x:g}")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_minor_formatter("")
    ax.grid(color=theme.PALE)
    ax.set_title("Time to prove the optimum", loc="left")
    ax.legend(loc="lower right", frameon=False)
    return ax
