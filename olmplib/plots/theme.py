"""One look for all pictures."""

from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.font_manager import fontManager

from olmplib.model.checks import Id
from olmplib.model.instance import Instance

# Okabe and Ito's colours, and Paul Tol's light ones, which black text can be read on.
LINES = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#000000")
FILLS = ("#77AADD", "#EE8866", "#EEDD88", "#44BB99", "#FFAABB", "#99DDFF", "#BBCC33", "#AAAA00")
INK, GREY, PALE, LATE = "#222222", "#8A8A8A", "#E8E8E8", "#B2182B"
MOST_NAMED = 12  # past so many orders, names and colours of their own no longer fit
WIDE_FONTS = ("Noto Sans CJK KR", "Malgun Gothic", "Yu Gothic", "Arial Unicode MS")


def settings() -> Any:
    installed = {font.name for font in fontManager.ttflist}
    return {
        "font.family": ["DejaVu Sans", *(name for name in WIDE_FONTS if name in installed)],
        "font.size": 10,
        "axes.prop_cycle": cycler(color=LINES),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 11,
        "axes.titlelocation": "left",
        "figure.constrained_layout.use": True,
        "figure.dpi": 100,
        "figure.figsize": (8, 4),
        "legend.frameon": False,
        "svg.hashsalt": "olmplib",  # so that saving a figure again changes no byte
    }


def use_theme() -> None:
    """Give all later matplotlib and seaborn pictures the course's look."""
    mpl.rcParams.update(settings())


def axes(ax: Axes | None, width: float, height: float) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=(width, height), layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def colours(instance: Instance) -> dict[Id, str]:
    """An order's colour depends on its place in the instance, so it is the same everywhere."""
    return {id_: FILLS[at % len(FILLS)] for at, id_ in enumerate(instance.order_ids)}


def write(ax: Axes, x: float, y: float, text: object, **style: Any) -> None:
    """Centred text that is never read as maths."""
    usual: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 9, "color": INK}
    ax.text(x, y, str(text), parse_math=False, **usual | style)


def legend_below(ax: Axes, handles: list[Any], drop: float) -> None:
    ax.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=drop,
        ncols=len(handles),
        frameon=False,
        fontsize=9,
    )


def letters_across(ax: Axes) -> float:
    """About how many letters of a label fit the axes' width."""
    return ax.get_window_extent().width / ax.figure.dpi * 12


def short(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"
