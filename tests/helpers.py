"""Yardsticks that share no code with olmplib, and ways to run it as a user does."""

import _thread
import subprocess
import sys
import threading
import time
from itertools import permutations
from pathlib import Path

import nbformat
import pytest

import olmplib

ROOT = Path(__file__).resolve().parent.parent
OLMP = [sys.executable, "-m", "olmplib"]


def item_times(instance):
    """When each single item is ready, earliest first."""
    sources = [*zip(instance.lot_size, instance.remaining, strict=True)]
    releases = instance.releases
    for day, limit in zip(releases["day"], releases["capacity"], strict=True):
        sources.append((limit, 24 * day + instance.cycle_time))
    return sorted(int(ready) for size, ready in sources for _ in range(size))


def long_unless(values, quick):
    """Parameters of a test, of which only those that pass `quick` run without --long."""
    return [pytest.param(v, marks=() if quick(v) else pytest.mark.long) for v in values]


def totals(instance, orders=None, taken=0):
    """The total tardiness of every sequence, counted item by item."""
    times = item_times(instance)
    data = zip(instance.quantity.tolist(), instance.due.tolist(), strict=True)
    facts = dict(zip(instance.order_ids, data, strict=True))
    costs = {}
    for sequence in permutations(instance.order_ids if orders is None else orders):
        used, costs[sequence] = taken, 0
        for order in sequence:
            used += facts[order][0]
            costs[sequence] += max(0, times[used - 1] - facts[order][1])
    return costs


def optima(instance):
    costs = totals(instance)
    least = min(costs.values())
    return [sequence for sequence, cost in costs.items() if cost == least]


def unit_lots(quantity, due):
    total = sum(quantity)
    return olmplib.Instance.from_arrays(quantity, due, [1] * total, range(1, total + 1))


def olmp(*arguments, **options):
    line = [*OLMP, *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, timeout=1_800, **options)


def interrupted_solve(instance, solve=olmplib.solve):
    """Solve with progress shown, and press Ctrl-C in the middle."""
    timer = threading.Timer(2.5, _thread.interrupt_main)
    timer.start()
    try:
        return solve(instance, time_limit=120, progress=True)
    finally:
        timer.cancel()


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)


def write_notebook(path, parameters, *cells):
    notebook = nbformat.v4.new_notebook()
    notebook.cells = [nbformat.v4.new_code_cell(source) for source in (parameters, *cells)]
    notebook.cells[0].metadata["tags"] = ["parameters"]
    nbformat.write(notebook, path)
