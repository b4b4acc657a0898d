"""Pictures. Each function takes `ax=`, makes a figure if there is none, and returns the axes."""

from olmplib.plots.graph import precedence_graph
from olmplib.plots.scaling import scaling_chart
from olmplib.plots.sequences import interchange
from olmplib.plots.supply import pegging_chart, potential, supply_staircase
from olmplib.plots.theme import use_theme
from olmplib.plots.tree import dp_tree

__all__ = [
    "dp_tree",
    "interchange",
    "pegging_chart",
    "potential",
    "precedence_graph",
    "scaling_chart",
    "supply_staircase",
    "use_theme",
]
