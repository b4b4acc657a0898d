"""Widgets that Python redraws, for any number of orders. A page shows a plaything in their place.

Each redraws a plain image: `interact` and output widgets can hang an unattended run.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from html import escape
from typing import Any

import ipywidgets
from matplotlib.figure import Figure

from olmplib import plots
from olmplib.base.display import listing
from olmplib.base.errors import InputError
from olmplib.course import scenes
from olmplib.course.frames import Frame, canvas, frame_of, graph_height, step_drawer, still
from olmplib.execution.outputs import PLAY, WIDGET
from olmplib.model.instance import Instance
from olmplib.model.pegging import peg
from olmplib.plots.scene import around
from olmplib.plots.window import FOCUS_INCHES
from olmplib.solvers.api import solve
from olmplib.theory.derivation import precedence
from olmplib.theory.fixed_point import THEOREMS, as_rules
from olmplib.theory.own_rules import Rule

SOLVE_SECONDS = 2


def reorder(instance: Instance) -> ipywidgets.VBox:
    """Move an order along the sequence, and watch the pegging and the tardiness."""
    sequence, order = list(instance.order_ids), _order_menu(instance)
    place = ipywidgets.IntSlider(
        1, 1, len(sequence), description="position", continuous_update=False
    )

    def draw() -> Frame:
        sequence.remove(order.value)
        sequence.insert(place.value - 1, order.value)
        schedule = peg(instance, sequence)
        return frame_of(plots.pegging_chart(schedule, ax=canvas(4.2)).figure, repr(schedule))

    order.observe(lambda _: setattr(place, "value", sequence.index(order.value) + 1), "value")
    return _panel(draw, lambda: scenes.queue(instance, sequence), place, order)


def step_through(instance: Instance, rules: Iterable[Rule] = THEOREMS) -> ipywidgets.VBox:
    """Add a derivation's arcs one at a time, each with its reason."""
    whole = precedence(instance, rules)
    steps, frame = len(whole.steps), step_drawer(whole)
    step = ipywidgets.IntSlider(0, 0, steps, description="step", continuous_update=False)
    return _panel(lambda: frame(step.value), lambda: scenes.graph(whole, None, 0), step)


def choose_order(instance: Instance, rules: Iterable[Rule] = THEOREMS) -> ipywidgets.VBox:
    """Choose an order, and see what the arcs say of it: its B_k, its A_k and its window."""
    derivation, order = precedence(instance, rules), _order_menu(instance)

    def draw() -> Frame:
        figure, k = Figure(FOCUS_INCHES, layout="constrained"), order.value
        plots.order_focus(derivation, k, axes=figure.subplots(1, 2))
        before, _, undecided, after = (listing(g.members) or "none" for g in around(derivation, k))
        return frame_of(figure, f"Before {k}: {before}. Undecided: {undecided}. After: {after}.")

    return _panel(draw, lambda: scenes.graph(derivation, order.value, None), order)


def move_due_date(instance: Instance, rules: Iterable[Rule] = THEOREMS) -> ipywidgets.VBox:
    """Move one due date, and watch the precedence graph and the optimum."""
    rules = as_rules(rules)
    due, order = list(instance.integers.given.due), _order_menu(instance)
    latest = max(instance.completion(instance.order_ids), *due)
    hour = ipywidgets.IntSlider(
        round(due[0]),
        int(min(0, *due)) - 1,
        int(latest) + 1,
        description="due (h)",
        continuous_update=False,
    )

    def draw() -> Frame:
        if hour.value != round(due[order.index]):
            due[order.index] = hour.value
        moved = instance.replace(due=due)
        ax = canvas(graph_height(instance))
        plots.precedence_graph(precedence(moved, rules), due=True, ax=ax)
        return frame_of(ax.figure, repr(solve(moved, time_limit=SOLVE_SECONDS, progress=False)))

    order.observe(lambda _: setattr(hour, "value", round(due[order.index])), "value")
    return _panel(draw, lambda: scenes.graph(precedence(instance, rules), None, None), hour, order)


def _order_menu(instance: Instance) -> ipywidgets.Dropdown:
    return ipywidgets.Dropdown(
        options=[(str(i), i) for i in instance.order_ids], description="order"
    )


class _Panel(ipywidgets.VBox):
    """A box whose output can carry extra MIME types, for a page that has no kernel."""

    extra: dict[str, Any]
    # ipywidgets 7, which Colab has, would show the panel by this method and lose those types.
    _ipython_display_ = None

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        return {"text/plain": "An interactive picture", WIDGET: view} | self.extra


def _panel(
    draw: Callable[[], Frame], scene: Callable[[], scenes.Scene], control: Any, *menus: Any
) -> _Panel:
    caption, image = ipywidgets.HTML(), ipywidgets.Image(format="png")

    def update(_: Any = None) -> None:
        frame = draw()
        text = escape(frame.caption).replace("$", "<span>$</span>")  # never typeset as maths
        caption.value, image.value = f"<b>{text}</b>", frame.png

    image.layout = {"max_width": "min(100%, 950px)", "align_self": "flex-start"}
    control.observe(update, "value")
    update()
    panel = _Panel([ipywidgets.HBox([*menus, control]), caption, image])
    panel.extra = dict(still(bytes(image.value)))
    with suppress(InputError):  # the instance is too large for a plaything
        panel.extra[PLAY] = scene()
    return panel
