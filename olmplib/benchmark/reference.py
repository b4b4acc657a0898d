"""Instances whose optima are known from elsewhere. OLMP_REFERENCE names their folder."""

import csv
import json
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import olmplib
from olmplib.benchmark.measure import SKIPPED, Row, reference_folder, solved, warm_up
from olmplib.solvers.fast.branching import RULES

Known = tuple[str, olmplib.Instance, int]  # name, instance, optimum
HARDEST = [f"additional/500-{number}" for number in range(21, 31)]
REPEATS = 5


def single_machine(folder: Path, every: int = 1) -> Iterator[Known]:
    with (folder / "single-machine/optima.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows[::every]:
        reading = olmplib.read(folder / "single-machine" / row["file"], quiet=True)
        yield row["file"], reading.instance, int(row["optimum"])


def lines(path: Path) -> Iterator[Known]:
    for line in path.read_text(encoding="utf-8").splitlines():
        data = json.loads(line)
        name, optimum, total = data.pop("name"), data.pop("optimum"), sum(data["quantity"])
        if "lot_size" not in data:
            data |= {"lot_size": [1] * total, "remaining": range(1, total + 1)}
        yield name, olmplib.Instance.from_arrays(**data), optimum


def reference(_: Path) -> Iterator[Row]:
    if (folder := reference_folder()) is None:
        yield "Reference instances", SKIPPED
        return
    hardest = []
    warm_up()
    sets = {name: lines(folder / name) for name in ("stepped.jsonl", "large.jsonl")}
    for title, known in {"single-machine": single_machine(folder), **sets}.items():
        seconds, wrong, by_dp = [], [], 0
        for name, instance, optimum in known:
            runs = [solved(instance, time_limit=120)]
            seconds.append(runs[0].seconds)
            if len(instance) <= 100:
                runs.append(solved(instance, method="dp"))
                by_dp += 1
            if not all(run.proved and run.total == optimum for run in runs):
                wrong.append(name)
            if name.removesuffix(".dat") in HARDEST:
                hardest.append((name, instance))
        if wrong:
            raise RuntimeError(f"the optimum was missed on {', '.join(wrong)}")
        figures = f"{len(seconds):,} optima matched and proved ({by_dp:,} by `dp` too)"
        yield title, f"{figures}, {sum(seconds):.1f} s in all, slowest {max(seconds):.2f} s"
    if hardest:
        yield from _with_and_without_bound(sorted(hardest, key=lambda pair: pair[0]))


def _with_and_without_bound(hardest: list[tuple[str, olmplib.Instance]]) -> Iterator[Row]:
    pairs = []
    for _, instance in hardest:
        off = solved(instance, rules=[rule for rule in RULES if rule != "bound"])
        pairs.append((median(solved(instance).seconds for _ in range(REPEATS)), off.seconds))
    on, off_ = (median(side) for side in zip(*pairs, strict=True))
    ratios = [without / with_ for with_, without in pairs]
    yield "500-21 to 500-30, bound on and off", f"{on:.3f} s and {off_:.1f} s"
    each = ", ".join(f"{ratio:.0f}" for ratio in ratios)
    yield "Their ratios", f"median {median(ratios):.0f}× ({each})"
