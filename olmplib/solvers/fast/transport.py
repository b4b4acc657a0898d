"""A good potential, from the duals of a transportation problem."""

import threading
import warnings
from typing import Any

import numpy as np

from olmplib.model.numbers import Ints
from olmplib.model.oracle import Problem
from olmplib.solvers.fast.bound import Potential
from olmplib.solvers.run import Run

MOST_MASS = 2**30
POLL_SECONDS = 0.05


def potential(p: Problem, slots: int, most_rows: int, run: Run) -> Potential | None:
    """Ship each order's items to slots of [0, Σq]; V is the running sum of dual × width.

    Returns None if the run must stop first. POT cannot be interrupted, so it works in a thread
    that is then left to end by itself.
    """
    knots = _knots(p, slots)
    found: list[Any] = []

    def work() -> None:
        try:
            found.append(_duals(p, knots, most_rows))
        except Exception as error:
            found.append(error)

    worker = threading.Thread(target=work, daemon=True)
    worker.start()
    while worker.is_alive():
        worker.join(POLL_SECONDS)
        if run.must_stop():
            return None
    if isinstance(found[0], Exception):
        raise found[0]
    duals = found[0] - found[0][-1]
    return Potential(knots, np.concatenate([[0.0], np.cumsum(duals * np.diff(knots))]))


def _knots(p: Problem, slots: int) -> Ints:
    """Equal slots, with their ends moved onto the steps of F where steps are near."""
    total = int(p.q.sum())
    steps = p.items[p.items < total]
    even = np.linspace(0, total, slots + 1)[1:-1].astype(np.int64)
    if len(steps) * 2 <= slots:
        ends = np.concatenate([[0], steps, [total]])
        parts = np.maximum(1, np.round(np.diff(ends) / total * slots)).astype(np.int64)
        even = np.concatenate(
            [np.linspace(a, b, n + 1) for a, b, n in zip(ends, ends[1:], parts, strict=False)]
        ).astype(np.int64)
    return np.unique(np.concatenate([[0], even, [total]]))


def _duals(p: Problem, knots: Ints, most_rows: int) -> np.ndarray:
    import ot  # slow to import, so small instances never come here

    total = int(knots[-1])
    rows = _sample(p, most_rows)
    q, d = p.q[rows, None], p.d[rows, None]
    ends = np.clip((knots[:-1] + knots[1:]) / 2 + q / 2, q, total)
    times = p.ready - p.ready[0]
    smooth = np.interp(ends, p.items, times) if SMOOTH else times[np.searchsorted(p.items, ends)]
    cost = np.maximum(smooth - (d - p.ready[0]), 0) / q
    cost -= cost.min(axis=1, keepdims=True)
    scale = max(float(cost.max()), 1e-300)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # any duals will do, so an unfinished solve is no fault
        _, log = ot.emd(
            _masses(p.q[rows]), _masses(np.diff(knots)), cost / scale, numItermax=10**8, log=True
        )
    return np.nan_to_num(log["v"], posinf=0.0, neginf=0.0) * scale

SMOOTH = False

def _sample(p: Problem, most: int) -> Ints:
    """At most `most` orders that are spread over sizes and due dates like the whole."""
    n = len(p.q)
    if n <= most:
        return np.arange(n)
    band = np.argsort(np.argsort(p.q, kind="stable")) * int(most**0.5) // n
    return np.lexsort((p.d, band))[((np.arange(most) + 0.5) * n / most).astype(np.int64)]


def _masses(sizes: Ints) -> np.ndarray:
    """Positive whole numbers in proportion to `sizes` that add up to MOST_MASS, as POT needs."""
    ends = np.round(np.cumsum(sizes) / sizes.sum() * (MOST_MASS - len(sizes)))
    return np.diff(ends, prepend=0) + 1
