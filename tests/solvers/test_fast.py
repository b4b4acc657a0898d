from itertools import combinations

import numpy as np
import pytest

import olmplib
from olmplib import Instance, solve
from olmplib.solvers.fast import transport
from olmplib.solvers.fast.branching import RULES
from tests.helpers import interrupted_solve, totals

FAMILIES = ("unit", "fab", "daily", "chips")
RULE_SETS = [rules for size in range(6) for rules in combinations(RULES, size)]


@pytest.mark.parametrize("seed", range(60))
def test_auto_equals_brute_under_every_set_of_rules(seed):
    if seed % 3:
        instance = olmplib.tied(seed, 7, releases=seed % 3 == 1)
    else:
        instance = olmplib.generate(FAMILIES[seed % 4], 8, rdd=0.4, seed=seed)
    optimum = solve(instance, "brute").total_tardiness
    for rules in RULE_SETS:
        result = solve(instance, rules=rules)
        assert (result.status, result.total_tardiness) == ("optimal", optimum), rules
        assert all(rule in rules for rule, count in result.stats["prunes"].items() if count)


@pytest.mark.parametrize("seed", range(120))
def test_auto_with_the_bound_forced_on_equals_the_plain_dp(seed):
    if seed % 2:
        instance = olmplib.tied(seed, 20 + seed % 25)
    else:
        tf, rdd = (0.4, 0.6, 0.8)[seed % 3], (0.1, 0.2, 0.4, 0.6, 0.2)[seed % 5]
        instance = olmplib.generate(FAMILIES[seed // 2 % 4], 45, tf=tf, rdd=rdd, seed=seed)
    assert solve(instance, rules=RULES).total_tardiness == solve(instance, "dp").total_tardiness


def test_every_rule_prunes_something():
    assert all(solve(olmplib.generate("fab", 150), rules=RULES).stats["prunes"].values())


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_never_exceeds_a_subproblems_optimum(seed):
    instance, rng = olmplib.tied(seed, 6), np.random.default_rng(seed)
    wild = rng.normal(0, 10.0 ** rng.integers(0, 13), rng.integers(2, 12)).round(2)
    bounds = [olmplib.potential_bound(instance, values) for values in (None, wild, [0, 0])]
    for size in range(1, 7):
        orders = rng.choice(instance.order_ids, size, replace=False).tolist()
        spare = instance.quantity.sum() - sum(instance.quantity[order - 1] for order in orders)
        taken = int(rng.integers(0, spare + 1))
        optimum = min(totals(instance, orders, taken).values())
        assert all(bound.value(orders, taken) <= optimum for bound in bounds)


def test_the_transport_bound_is_tight():
    instance = olmplib.generate("unit", 200)
    assert 0.98 < olmplib.potential_bound(instance).value() / solve(instance).total_tardiness <= 1


@pytest.mark.parametrize("family", FAMILIES)
def test_scaling_quantities_or_shifting_times_changes_nothing(family):
    base = olmplib.generate(family, 60, seed=1)
    scaled = base.replace(quantity=base.quantity * 10**6, lot_size=base.lot_size * 10**6)
    shifted = base.replace(due=base.due + 10**9, remaining=base.remaining + 10**9)
    optimum = solve(base, "dp").total_tardiness
    assert {solve(i, rules=RULES).total_tardiness for i in (base, scaled, shifted)} == {optimum}


def test_billions_with_no_common_factor():
    rng = np.random.default_rng(0)
    quantity, lots = rng.integers(10**9, 10**11, 50), rng.integers(10**10, 10**11, 90)
    instance = Instance.from_arrays(quantity, rng.integers(15, 25, 50), lots, range(90))
    assert solve(instance, rules=RULES).total_tardiness == solve(instance, "dp").total_tardiness


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("method", ["auto", "dp"])
def test_a_stopped_run_encloses_the_optimum(family, method):
    instance = olmplib.generate(family, 250)
    optimum = solve(instance).total_tardiness
    limits = [{"max_states": states} for states in (1, 30, 700, 1500, 4000)]
    limits += [{"time_limit": 0}, {"time_limit": 0.02}, {"memory_limit": 0.05}]
    stops = set()
    for limit in limits:
        result = solve(instance, method, **limit)
        assert result.lower_bound <= optimum <= result.total_tardiness
        assert (result.status == "optimal") == (result.stats["stopped"] is None)
        stops.add(result.stats["stopped"])
    assert stops >= {"max_states", "time_limit", "memory_limit"}


def test_an_interrupt_gives_the_best_so_far_and_progress_is_shown(capsys):
    instance = olmplib.generate("chips", 5_000)
    solve(olmplib.generate("chips", 300))  # so that the interrupt meets no compilation
    result = interrupted_solve(instance)
    assert (result.status, result.stats["stopped"]) == ("feasible", "interrupt")
    assert 0 < result.lower_bound < result.total_tardiness
    assert "solving for" in capsys.readouterr().err


def test_a_run_capped_by_states_repeats():
    first, second = (solve(olmplib.generate("fab", 400), max_states=3_000) for _ in range(2))
    assert (first.sequence, first.lower_bound) == (second.sequence, second.lower_bound)


@pytest.mark.parametrize(("megabytes", "slots"), [(5, 140), (1_500, 290)])
def test_a_slot_for_each_lot_needs_room_within_the_memory_limit(megabytes, slots, monkeypatch):
    rng, widths, duals = np.random.default_rng(0), [], transport._duals  # noqa: SLF001
    quantity, due = rng.integers(1, 101, 300), rng.integers(900, 1_400, 300)
    sizes = np.diff(np.linspace(0, quantity.sum(), 291).round())
    instance = olmplib.Instance.from_arrays(quantity, due, sizes, np.arange(1, 291) * 10)
    monkeypatch.setattr(transport, "_duals", lambda *a: widths.append(a[2].shape[1]) or duals(*a))
    olmplib.solve(instance, rules=RULES, memory_limit=megabytes, max_states=50)
    assert slots - 20 <= widths[0] <= slots + 3
