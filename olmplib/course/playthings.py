"""Three interactive pictures. JavaScript draws them, so they work on a page without Python."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from importlib.resources import files
from typing import Any

import anywidget
import traitlets

from olmplib import plots
from olmplib.base.browser import IN_BROWSER
from olmplib.base.errors import InputError
from olmplib.course import scenes
from olmplib.course.frames import canvas, frame_of, graph_height, still
from olmplib.execution.outputs import PLAY
from olmplib.model.given import Id
from olmplib.model.instance import Instance
from olmplib.model.pegging import peg
from olmplib.theory.derivation import precedence
from olmplib.theory.fixed_point import THEOREMS
from olmplib.theory.own_rules import Rule

MOVES = ("exchange", "behind")
IMPORT = re.compile(r'^import \{[^}]*\} from "([^"]+)";\n', re.MULTILINE)


def beat_the_optimum(instance: Instance, sequence: Iterable[Id] | None = None) -> "Plaything":
    """Drag up to 12 orders along the staircase, and see the pegging and the total follow."""
    schedule = peg(instance, instance.order_ids if sequence is None else sequence)
    scene = scenes.queue(instance, schedule.sequence)
    return Plaything(scene, lambda: plots.pegging_chart(schedule, ax=canvas(4.2)))


def play_exchange(
    instance: Instance,
    j: Id | None = None,
    k: Id | None = None,
    sequence: Iterable[Id] | None = None,
    move: str = "exchange",
) -> "Plaything":
    """Drag j's and k's due dates and sizes, and see what a move gains and which theorem fires.

    The sequence has k before j; by default they are its first and its last order. The move is
    "exchange", or "behind" to put k just behind j. The theorems are tried with empty sets.
    """
    before = peg(instance, instance.order_ids if sequence is None else sequence)
    queue = list(before.sequence)
    j, k = queue[-1] if j is None else j, queue[0] if k is None else k
    if len(instance) < 2 or move not in MOVES:
        raise InputError(f"this needs two orders, and a move that is one of {', '.join(MOVES)}")
    scene = scenes.pair(instance, queue, j, k, move)
    at_k, at_j = queue.index(k), queue.index(j)
    if at_j < at_k:
        raise InputError(f"the sequence must have k = {k!r} before j = {j!r}")
    if move == "exchange":
        queue[at_k], queue[at_j] = j, k
    else:
        queue.insert(at_j, queue.pop(at_k))
    return Plaything(scene, lambda: plots.stretches(before, peg(instance, queue), ax=canvas(4.2)))


def play_graph(
    instance: Instance,
    rules: Iterable[Rule] = THEOREMS,
    order: Id | None = None,
    step: int | None = None,
) -> "Plaything":
    """Drag a due date and see arcs come and go; choose an order; step through the derivation.

    It opens with that `order` chosen, and at that `step` or else the last. With a rule of your own
    the due dates are fixed, as only Python can run that rule.
    """
    whole = precedence(instance, rules)
    scene, shown = scenes.graph(whole, order, step), whole if step is None else whole.upto(step)
    height = graph_height(instance)
    return Plaything(scene, lambda: plots.precedence_graph(shown, order=order, ax=canvas(height)))


@cache
def script() -> str:
    """The JavaScript modules joined, as a widget or a page opened from disk cannot import files."""
    folder, joined = files("olmplib.course") / "play", dict[str, str]()

    def add(name: str) -> None:
        text = (folder / name).read_text(encoding="utf-8")
        for needed in IMPORT.findall(text):
            add(needed.removeprefix("./"))
        joined.setdefault(name, IMPORT.sub("", text))

    add("mount.js")
    return "".join(joined.values())


def style() -> str:
    return (files("olmplib.course") / "play/play.css").read_text(encoding="utf-8")


class Plaything(anywidget.AnyWidget):
    """A widget whose output also holds a static image, for GitHub, and its scene, for the pages."""

    _esm, _css = script(), style()
    scene = traitlets.Dict().tag(sync=True)
    # Colab's ipywidgets 7 would display through this method, and drop the image and the scene.
    _ipython_display_ = None

    def __init__(self, scene: dict[str, Any], draw: Callable[[], Any]) -> None:
        super().__init__(scene=scene)
        self._draw = draw

    def _repr_mimebundle_(self, **_: Any) -> Any:
        data, metadata = super()._repr_mimebundle_() or ({}, {})
        picture = {} if IN_BROWSER else still(frame_of(self._draw().figure, "").png)
        return data | picture | {PLAY: self.scene, "text/plain": "An interactive picture"}, metadata
