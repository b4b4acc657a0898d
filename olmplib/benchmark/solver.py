"""The solvers on generated instances of the hardest class."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median

import olmplib
from olmplib.benchmark.measure import SEEDS, Row, Solved, apart, solved, warm_up
from olmplib.model.instance import table
from olmplib.model.samples import FAMILIES

PROOFS = {"unit": (1_200, 2_000), "fab": (500, 1_000), "daily": (300, 500), "chips": (200, 500)}
FRONTIER = {"fab": 2_000, "daily": 1_000, "chips": 1_000}
SIZES = (4, 6, 8, 10, 12, 16, 25, 50, 100, 150, 200, 300, 500, 700, 1_000, 1_400, 2_000)
SCALING_SECONDS = 20


def proofs(_: Path) -> Iterator[Row]:
    for family, sizes in PROOFS.items():
        for n in sizes:
            yield _row(family, n, 120)
    yield _row("chips", 500, 120, factor=10_001)


def anytime(_: Path) -> Iterator[Row]:
    return (_row(family, 5_000, 10) for family in FAMILIES)


def frontier(_: Path) -> Iterator[Row]:
    return (_row(family, n, 120) for family, n in FRONTIER.items())


def scaling(folder: Path) -> Iterator[Row]:
    """Each method on ever larger fab instances, until most seeds go unproved."""
    from matplotlib.figure import Figure

    from olmplib.plots import scaling_chart

    warm_up()
    points: list[tuple[str, int, int, float, bool]] = []
    for method in ("milp", "dp", "auto"):
        reach = 0
        for n in SIZES:
            instances = (olmplib.generate("fab", n, seed=seed) for seed in SEEDS)
            runs = [solved(i, method=method, time_limit=SCALING_SECONDS) for i in instances]
            for seed, run in zip(SEEDS, runs, strict=True):
                points.append((method, n, seed, round(run.seconds, 5), run.proved))
            if not median(run.proved for run in runs):
                break
            reach = n
        yield f"`{method}`: largest fab size proved in {SCALING_SECONDS} s", f"{reach:,} orders"
    names = ("method", "n", "seed", "seconds", "proved")
    times = table(**dict(zip(names, zip(*points, strict=True), strict=True)))
    times.to_csv(folder / "scaling.csv", index=False)
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    scaling_chart(times, ax=figure.subplots())
    figure.savefig(folder / "scaling.png")


def _row(family: str, n: int, limit: float, factor: int = 1) -> Row:
    runs, peaks = zip(*(apart(_run, family, n, s, limit, factor) for s in SEEDS), strict=True)
    seconds, proved = sorted(run.seconds for run in runs), sum(run.proved for run in runs)
    gaps = ", ".join(f"{run.gap:.3%}" for run in runs)
    return (
        f"{family} {n:,}" + (f", quantities × {factor:,} + 1" if factor > 1 else ""),
        f"{median(seconds):.2f} s ({seconds[0]:.2f}–{seconds[-1]:.2f}), {proved} of {len(runs)} "
        f"proved{f' (gaps {gaps})' if proved < len(runs) else ''}, "
        f"{median(run.states for run in runs):,} states, {max(peaks):,.0f} MB",
    )


def _run(family: str, n: int, seed: int, limit: float, factor: int) -> Solved:
    instance = olmplib.generate(family, n, seed=seed)
    if factor > 1:  # the 1 leaves no common factor to divide by
        instance = instance.replace(
            quantity=instance.quantity * factor + 1, lot_size=instance.lot_size * factor + 1
        )
    return solved(instance, time_limit=limit)
