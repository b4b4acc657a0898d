"""Each exact method on ever larger fab instances, until most seeds go unproved."""

from collections.abc import Iterator
from pathlib import Path

import olmplib
from olmplib.benchmark.measure import SEEDS, Row, Solved, solved, warm_up
from olmplib.model.instance import table

# fmt: off
SIZES = (
    4, 6, 8, 10, 12, 16, 25, 50, 70, 100, 150, 200, 300, 500, 700,
    1_000, 1_400, 2_000, 3_000, 5_000, 7_000, 10_000,
)
# fmt: on
SECONDS = 20


def scaling(folder: Path) -> Iterator[Row]:
    from matplotlib.figure import Figure

    from olmplib.plots import scaling_chart

    warm_up()
    points: list[tuple[str, int, int, float, bool]] = []
    for method in ("milp", "graph", "dp", "auto"):
        reach = 0
        for n in SIZES:
            runs = _runs(method, n)
            for seed, run in zip(SEEDS, runs, strict=False):
                points.append((method, n, seed, round(run.seconds, 5), run.proved))
            if _mostly_unproved(runs):
                break
            reach = n
        yield f"`{method}`: largest fab size proved in {SECONDS} s", f"{reach:,} orders"
    names = ("method", "n", "seed", "seconds", "proved")
    times = table(**dict(zip(names, zip(*points, strict=True), strict=True)))
    times.to_csv(folder / "scaling.csv", index=False)
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    scaling_chart(times, ax=figure.subplots())
    figure.savefig(folder / "scaling.png")


def _runs(method: str, n: int) -> list[Solved]:
    """A run for each seed, stopping early once most seeds are unproved."""
    runs: list[Solved] = []
    for seed in SEEDS:
        if not _mostly_unproved(runs):
            instance = olmplib.generate("fab", n, seed=seed)
            runs.append(solved(instance, method=method, time_limit=SECONDS))
    return runs


def _mostly_unproved(runs: list[Solved]) -> bool:
    return 2 * sum(not run.proved for run in runs) > len(SEEDS)
