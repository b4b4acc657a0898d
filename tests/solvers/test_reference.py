"""A fixed sample of optima known from elsewhere; `olmp benchmark reference` runs them all."""

import olmplib
from olmplib.benchmark.reference import lines, single_machine


def check(known, dp_up_to):
    count = 0
    for name, instance, optimum in known:
        for method in ("auto", "dp") if len(instance) <= dp_up_to else ("auto",):
            result = olmplib.solve(instance, method)
            assert (result.status, result.total_tardiness) == ("optimal", optimum), (name, method)
        count += 1
    return count


def test_single_machine(reference):
    assert check(single_machine(reference, every=13), dp_up_to=100) == 131


def test_stepped(reference):
    assert check(lines(reference / "stepped.jsonl"), dp_up_to=60) == 108


def test_large(reference):
    assert check((k for k in lines(reference / "large.jsonl") if len(k[1]) <= 500), 0) >= 3
