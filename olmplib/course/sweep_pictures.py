"""A picture of any sweep of a shipped experiment. It pools only seeds, so no grid misleads it."""

import os
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize

from olmplib.base.errors import InputError
from olmplib.course.studies import STUDIES, study
from olmplib.solvers.priority import RULES

SETTINGS = {"family": "{}", "n": "n = {:g}", "ratio": "ratio {:g}", "max_states": "cap {:,.0f}"}
CELL_INCHES = 0.52, 0.27
WIDEST_INCHES = 13


class Panel(NamedTuple):
    title: str
    values: pd.Series  # by the study's rows
    capped: pd.Series | None = None  # for counts of states; the others are shares


def draw_sweep(name: str, folder: str | os.PathLike[str]) -> list[Axes]:
    """Draw the `--out` folder of your sweep of a study's notebook: a panel for each measure.

    A row is a family and size, a column a class of due dates, and a cell is over the seeds.
    """
    rows = study(name, folder)
    if rows.empty or STUDIES[name] not in rows:
        raise InputError(f"{folder} holds no finished run of {name}.ipynb")
    settings, classes, panels = _settings(rows), _classes(rows), _panels(name, rows)
    width = max(3.4, CELL_INCHES[0] * classes.nunique())
    across = min(len(panels), max(1, int(WIDEST_INCHES / width)))
    down = -(-len(panels) // across)
    size = 1.5 + width * across, (1.2 + CELL_INCHES[1] * settings.nunique()) * down
    figure = plt.figure(figsize=size, layout="constrained")
    most = max(2, *(panel.values.max() for panel in panels))
    for at, panel in enumerate(panels):
        ax = figure.add_subplot(down, across, at + 1)
        _draw(panel, settings, classes, most, ax)
        ax.tick_params(labelleft=at % across == 0)
    return figure.axes


def _panels(name: str, rows: pd.DataFrame) -> list[Panel]:
    if name == "dominance":
        own = [column for column in rows if column.startswith("with_")]
        return [
            Panel("Pairs decided, Theorems 1–3", rows["all"]),
            *(Panel(f"With {column[5:]} too", rows[column]) for column in own),
            Panel("Solved by Theorems 1–3", rows["solved"].astype(float)),
        ]
    if name == "lot_size":
        return [
            Panel("Pairs decided", rows["share"]),
            Panel("States, the paper's DP", rows["dp_states"], rows["dp_capped"]),
            Panel("Gap of the transport bound", _gap(rows["first_bound"], rows["total"])),
            Panel("States, the fast solver", rows["auto_states"], rows["auto_capped"]),
        ]
    if name == "priority_rules":
        from_what = "lower bound" if rows["capped"].any() else "optimum"
        return [
            Panel(f"{rule.upper()}: gap to the {from_what}", _gap(rows["lower_bound"], rows[rule]))
            for rule in RULES
        ]
    if name == "ideas":
        ideas = rows.groupby("idea", sort=False)
        return [Panel(f"Pairs decided, {idea}", part["share"]) for idea, part in ideas]
    stages = rows.groupby(STUDIES[name], sort=False)
    return [Panel(f"States, {stage}", part["states"], part["capped"]) for stage, part in stages]


def _gap(bound: pd.Series, total: pd.Series) -> pd.Series:
    return (1 - bound / total).fillna(0)


def _settings(rows: pd.DataFrame) -> pd.Series:
    """Each row's label. What the sweep left at the notebook's default has no column."""
    present = [name for name in SETTINGS if name in rows]
    names = [n for n in present if n != "max_states" or rows[n].nunique(dropna=False) > 1]
    labels = [
        ", ".join(SETTINGS[name].format(row[name]) for name in names if pd.notna(row[name]))
        for row in rows[present].to_dict("index").values()
    ]
    return _in_order([label or "the defaults" for label in labels], rows, names)


def _classes(rows: pd.DataFrame) -> pd.Series:
    rows = rows.reindex(columns=["tf", "rdd"])  # the paper's examples have no class
    labels = ["–" if np.isnan(tf) else f"{tf:g}\n{rdd:g}" for tf, rdd in rows.to_numpy()]
    return _in_order(labels, rows, ["tf", "rdd"])


def _in_order(labels: list[str], rows: pd.DataFrame, by: list[str]) -> pd.Series:
    order = dict.fromkeys(labels[at] for at in rows.sort_values(by).index)
    return pd.Series(pd.Categorical(labels, list(order)))


def _draw(panel: Panel, settings: pd.Series, classes: pd.Series, most: float, ax: Axes) -> None:
    def cells(values: Any, how: str) -> np.ndarray:
        groups = values.astype(float).groupby([settings, classes], observed=False)
        table = groups.agg(how).unstack()  # every panel has every row and column
        return table.reindex(settings.cat.categories, columns=classes.cat.categories).to_numpy()

    if panel.capped is None:
        values, norm, unit = 100 * cells(panel.values, "mean"), Normalize(0, 100), "mean, %"
        texts = np.char.mod("%.1f", values)
    else:
        values, norm, unit = cells(panel.values, "median"), LogNorm(1, most), "median"
        at_least = np.where(cells(panel.capped, "mean") >= 0.5, "≥", "")
        texts = np.char.add(at_least, np.vectorize(_short)(np.nan_to_num(values)))
        values = np.maximum(values, 1)
    ax.imshow(values, cmap="viridis", norm=norm, aspect="auto")
    for row, column in np.argwhere(~np.isnan(values)):
        ink = "black" if norm(values[row, column]) > 0.6 else "white"
        ax.text(column, row, texts[row, column], ha="center", va="center", color=ink, size=8)
    ax.set_xticks(range(values.shape[1]), classes.cat.categories)
    ax.set_yticks(range(values.shape[0]), settings.cat.categories)
    ax.set_title(f"{panel.title} ({unit})", loc="left", size=10, parse_math=False)
    ax.set_xlabel("TF, and below it RDD")
    ax.grid(False)


def _short(count: float) -> str:
    if count >= 1e6:
        return f"{count / 1e6:.1f}M"
    return f"{count / 1e3:.0f}k" if count >= 1e4 else f"{count:.0f}"
