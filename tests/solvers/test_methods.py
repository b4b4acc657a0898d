import math

import pytest

import olmplib
from olmplib import InputError, Instance, solve
from tests.helpers import item_times, totals

PRIORITY_RULES = ("edd", "spt", "mdd", "slack", "covert", "atc")


@pytest.mark.parametrize("method", ["auto", "dp", "brute", "milp"])
def test_the_papers_examples(method):
    first, second = solve(olmplib.example(1), method), solve(olmplib.example(2), method)
    assert (first.status, first.total_tardiness, first.lower_bound) == ("optimal", 20, 20)
    assert (second.status, second.total_tardiness, second.gap) == ("optimal", 50, 0)
    if method != "milp":
        assert (first.sequence, second.sequence) == ([1, 3, 2, 4, 5], [1, 2, 4, 3])


@pytest.mark.parametrize("seed", range(60))
def test_the_exact_methods_agree_on_ties(seed):
    instance = olmplib.tied(seed, 5, releases=seed % 2 == 0)
    results = [solve(instance, method) for method in ("auto", "dp", "brute", "milp")]
    results.append(solve(instance, "dp", rules=[]))
    optimum = min(totals(instance).values())
    assert {(r.status, r.total_tardiness) for r in results} == {("optimal", optimum)}


def test_property_3_can_be_switched_off():
    instance = olmplib.generate("fab", 25)
    on, off = (
        solve(instance, "dp", rules=["property3"]).stats,
        solve(instance, "dp", rules=[]).stats,
    )
    assert on["states"] < off["states"]
    assert on["prunes"]["property3"] > 0 == off["prunes"]["property3"]


def by_the_formula(instance, rule):
    """docs/solvers.md, in plain Python."""
    times, total = [0, *item_times(instance)], sum(instance.quantity)
    q, d = dict(enumerate(instance.quantity, 1)), dict(enumerate(instance.due, 1))
    left, used, sequence = sorted(q, key=lambda j: (d[j], q[j])), 0, []
    while left:
        end = {j: times[used + q[j]] for j in left}
        p = {j: max(end[j] - times[used], q[j] * (max(times[total], 1) / total)) for j in left}
        s, mean = {j: max(d[j] - end[j], 0) for j in left}, sum(p.values()) / len(left)
        keys = {
            "edd": d,
            "spt": end,
            "mdd": {j: max(d[j], end[j]) for j in left},
            "slack": {j: d[j] - end[j] for j in left},
            "covert": {j: -max(0, 1 - s[j] / (2 * p[j])) / p[j] for j in left},
            "atc": {j: -math.exp(-s[j] / (2 * mean)) / p[j] for j in left},
        }[rule]
        sequence.append(min(left, key=keys.get))
        left.remove(sequence[-1])
        used += q[sequence[-1]]
    return sequence


@pytest.mark.parametrize("rule", PRIORITY_RULES)
def test_priority_rules_follow_their_formulas_and_claim_no_more_than_is_proved(rule):
    for seed in range(15):
        instance = olmplib.generate("daily" if seed % 2 else "fab", 12, rdd=0.8, seed=seed)
        result, optimum = solve(instance, rule), solve(instance, "dp").total_tardiness
        assert result.sequence == by_the_formula(instance, rule)
        assert result.lower_bound <= optimum <= result.total_tardiness
        assert result.status == "feasible" or result.total_tardiness == optimum


def test_the_milp_stops_at_its_time_limit_with_valid_bounds():
    instance = olmplib.generate("daily", 30)
    result = solve(instance, "milp", time_limit=0.5)
    assert (result.status, result.stats["stopped"]) == ("feasible", "time_limit")
    assert result.lower_bound <= solve(instance).total_tardiness <= result.total_tardiness


def test_products_are_solved_apart():
    halves = Instance.from_arrays([1], [0.5], [1], [1], order_ids=["x"])
    plan = olmplib.solve_products({"a": olmplib.example(1), "b": olmplib.example(2), "c": halves})
    assert (plan.status, plan.total_tardiness, plan.lower_bound) == ("optimal", 70.5, 70.5)
    assert plan.orders.groupby("product")["tardiness"].sum().tolist() == [20, 50, 0.5]
    assert list(plan.pegging.columns) == ["product", "order", "lot", "quantity", "ready"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "brute"}, "at most 9 orders, not 10"),
        ({"method": "best"}, "no method 'best'"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"method": "dp", "rules": ["bound"]}, "dp has no rule 'bound'"),
        ({"method": "edd", "max_states": 5}, "not for 'edd'"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(olmplib.generate("fab", 10), **options)
