import pytest

import olmplib
from olmplib import Instance, theory
from tests.helpers import optima, totals, unit_lots

WITNESSES = {
    "strict_size": (Instance.from_arrays([1, 1], [1, 1], [2], [2]), 2, 1),
    "middle_term": (unit_lots([2, 4, 3], [1, 1, 5]), 9, 10),
    "last_term": (unit_lots([3, 2, 1], [0, 2, 3]), 6, 7),
    "psi": (olmplib.example(2), 50, 60),
}


@pytest.mark.parametrize("misprint", WITNESSES)
def test_each_misprint_fails_on_its_witness(misprint):
    instance, optimum, printed = WITNESSES[misprint]
    assert theory.as_printed(instance, [misprint], 19 if misprint == "psi" else 18) == printed
    assert theory.as_printed(instance, [misprint], 19) != optimum
    assert theory.as_printed(instance) == min(totals(instance).values()) == optimum
    assert olmplib.solve(instance, "dp").total_tardiness == optimum


def test_the_mended_recursion_is_right():
    for seed in range(150):
        instance = olmplib.tied(seed, 5)
        assert theory.as_printed(instance) == min(totals(instance).values())


def test_the_largest_order_can_complete_at_different_times_in_two_optima():
    instance = unit_lots([2, 1], [10, 10])
    ends = {instance.completion(s[: s.index(1) + 1]) for s in optima(instance)}
    assert ends == {2, 3}


def test_postponement_counts_from_q():
    instance = Instance.from_arrays([1, 2, 3], [5, 4, 3], [3, 4], [1, 5])
    assert olmplib.dp_tree(instance, theory.postponement).value == 1
    assert olmplib.solve(instance, rules=["property3", "postponement"]).total_tardiness == 1

    def without_q(instance, orders, taken):
        def closed(split):
            due, together = dict(enumerate(instance.due, 1)), {split.k, *split.before}
            later = [i for i in split.before if due[i] > due[split.k]]
            return any(instance.completion(together - {i}) < due[i] for i in later)

        return [split for split in theory.property_3(instance, orders, taken) if not closed(split)]

    assert olmplib.dp_tree(instance, without_q).value == 2


def test_the_cheaper_earlier_rule_fails_on_lots():
    quantity, due = [2, 1, 1, 2, 3, 5, 4], [5, 9, 7, 2, 13, 3, 4]
    instance = Instance.from_arrays(quantity, due, [3, 4, 8, 6], [1, 3, 10, 12])
    assert min(totals(instance).values()) == olmplib.solve(instance).total_tardiness == 13
    assert olmplib.dp_tree(instance, theory.cheaper_earlier).value == 15
    single = unit_lots(quantity, due)
    assert olmplib.dp_tree(single, theory.cheaper_earlier).value == min(totals(single).values())
