"""The weighted solver: on instances with known optima, against a C++ baseline, and at scale."""

import csv
import shutil
import subprocess
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import numpy as np

import olmplib
from olmplib.base import jit
from olmplib.benchmark.measure import SEEDS, SKIPPED, Row, apart, reference_folder, timed
from olmplib.benchmark.reference import Known, lines
from olmplib.model.samples import FAMILIES

SECONDS = 60  # for one reference instance
SECONDS_AT_SCALE = 10
COMPILERS = ("c++", "g++", "clang++")


def or_library(folder: Path, jobs: int, every: int = 1) -> Iterator[Known]:
    name = f"wt{jobs}.txt"
    instances = olmplib.read(folder / "weighted" / name, quiet=True).instances
    with (folder / "weighted/optima.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["file"] == name]
    for row in rows[::every]:
        yield f"wt{jobs}-{row['instance']}", instances[row["instance"]], int(row["optimum"])


def on_lots(folder: Path) -> Iterator[Known]:
    return lines(folder / "weighted/lots.jsonl")


def race(_: Path) -> Iterator[Row]:
    """Instances of up to 100 orders. At 100, the C++ baseline also solves each instance."""
    if (folder := reference_folder()) is None:
        yield "Weighted reference instances", SKIPPED
        return
    lots = list(on_lots(folder))
    for jobs in (40, 50):
        yield _proofs(f"wt{jobs}", list(or_library(folder, jobs)))
    yield _proofs("weighted lots, under 100 orders", [k for k in lots if len(k[1]) < 100])
    with TemporaryDirectory() as place:
        rival = _yardstick(folder, Path(place))
        yield _proofs("weighted lots, 100 orders", [k for k in lots if len(k[1]) == 100], rival)
        yield _proofs("wt100", list(or_library(folder, 100)), rival)


def wt150(_: Path) -> Iterator[Row]:
    return _larger(150)


def wt200(_: Path) -> Iterator[Row]:
    return _larger(200)


def at_scale(_: Path) -> Iterator[Row]:
    yield _generated("chips", 30, SEEDS)
    for family in FAMILIES:
        yield _generated(family, 1_000, SEEDS)
    for family in FAMILIES:
        yield _generated(family, 10_000, SEEDS[:1])


def _larger(jobs: int) -> Iterator[Row]:
    if (folder := reference_folder()) is None:
        yield f"wt{jobs}", SKIPPED
    else:
        yield _proofs(f"wt{jobs}", list(or_library(folder, jobs)))


def _solved(instance: olmplib.Instance, limit: float) -> tuple[olmplib.Result, float]:
    with jit.running("compiled"):
        return timed(partial(olmplib.solve, instance, time_limit=limit, progress=False))


def _warm_up() -> None:
    _solved(olmplib.generate("fab", 50, max_weight=10), SECONDS)


def _proofs(
    title: str, known: list[Known], rival: Callable[[olmplib.Instance], float] | None = None
) -> Row:
    _warm_up()
    ours, theirs, proved = [], [], 0
    for name, instance, optimum in known:
        result, seconds = _solved(instance, SECONDS)
        if not result.lower_bound <= optimum <= result.objective:
            raise RuntimeError(f"{name}: {result!r}, but the optimum is {optimum:,}")
        proved += result.status == "optimal"
        ours.append(seconds)
        theirs += [rival(instance)] if rival else []
    figures = (
        f"{proved} of {len(known)} optima proved within {SECONDS} s each; {sum(ours):.1f} s in "
        f"all, mean {mean(ours):.2f} s, slowest {max(ours):.2f} s"
    )
    if theirs:
        figures += f"; yardstick {sum(theirs):.1f} s, {sum(theirs) / sum(ours):.1f}× as long"
    return title, figures


def _yardstick(folder: Path, place: Path) -> Callable[[olmplib.Instance], float] | None:
    """Compile the baseline, and return a function that times it; None if there is no compiler."""
    compiler, program = next(filter(shutil.which, COMPILERS), None), place / "yardstick"
    if compiler is None:
        return None
    options = ["-O2", "-march=native", "-std=c++20", "-o", str(program)]
    subprocess.run([compiler, *options, folder / "weighted/yardstick.cpp"], check=True)

    def seconds(instance: olmplib.Instance) -> float:
        p = instance.integers.problem
        orders = zip(p.q, p.d, instance.integers.weight, strict=True)
        lots = zip(np.diff(p.items, prepend=0), p.ready, strict=True)
        rows = [(len(p.q), len(p.items)), *orders, *lots]
        text = "\n".join(" ".join(map(str, row)) for row in rows)
        line = [str(program), str(SECONDS)]
        said = subprocess.run(line, input=text, capture_output=True, text=True, check=True).stdout
        return float(said.split()[4])  # by its own clock: "COST STATUS gap GAP SECONDS s | …"

    return seconds


def _generated(family: str, n: int, seeds: tuple[int, ...]) -> Row:
    runs, peaks = zip(*(apart(_run, family, n, seed) for seed in seeds), strict=True)
    seconds, gaps = zip(*runs, strict=True)
    return (
        f"{family} {n:,}, weights 1 to 10",
        f"{', '.join(f'{s:.1f}' for s in seconds)} s, {gaps.count(0)} of {len(seeds)} proved"
        + (f" (gaps {', '.join(f'{gap:.3%}' for gap in gaps)})" if any(gaps) else "")
        + f", {max(peaks):,.0f} MB",
    )


def _run(family: str, n: int, seed: int) -> tuple[float, float]:
    _warm_up()
    result, seconds = _solved(
        olmplib.generate(family, n, seed=seed, max_weight=10), SECONDS_AT_SCALE
    )
    return seconds, result.gap
