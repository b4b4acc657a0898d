"""Claims tried on small seeded instances that are full of ties."""

from collections.abc import Callable, Iterable

import numpy as np

from olmplib.model.instance import Instance
from olmplib.model.samples import tied

# A claim yields, for each case in which its conditions fire, whether its conclusion holds.
Claim = Callable[[Instance], Iterable[bool]]


def trial(claim: Claim, seed: int = 0, *, count: int = 200, n: int = 5) -> None:
    """Fail unless the claim fires on some of `count` instances and holds wherever it does."""
    fired = cases = 0
    for number in range(seed, seed + count):
        verdicts = list(claim(tied(number, n)))
        if not all(verdicts):
            raise AssertionError(f"the claim fails on olmplib.tied({number}, {n})")
        fired, cases = fired + bool(verdicts), cases + len(verdicts)
    if not fired:
        raise AssertionError(f"the claim's conditions fired on none of {count} instances")
    print(f"✓ Fired on {fired} of {count} instances, and held in all {cases:,} cases.")


def counterexample(claim: Claim, *, count: int = 400) -> Instance:
    """A smallest instance among the seeded ones on which the claim fails."""
    for n in range(2, 7):
        instances = sorted((tied(seed, n) for seed in range(count)), key=_clutter)
        for instance in instances:
            if not all(claim(instance)):
                return instance
    raise AssertionError("no counterexample was found")


def _clutter(instance: Instance) -> tuple[bool, int, int]:
    odd_times = bool(np.concatenate([instance.due, instance.remaining]).min() <= 0)
    return odd_times, len(instance.lot_ids), int(instance.quantity.sum())
