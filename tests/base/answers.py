"""What every method answers on a fixed set of problems, to compare one Python with another.

It imports olmplib alone, so that it can be sent to a browser as it is.
"""

import olmplib

HUGE = 2**33 + 1  # past 32 bits, and with no factor that the solvers could divide out


def enlarged(instance):
    """The same ties, with every quantity and time above 2³²."""
    return instance.replace(
        quantity=[int(q) * HUGE - 1 - at for at, q in enumerate(instance.quantity)],
        lot_size=[int(size) * HUGE for size in instance.lot_size],
        due=[int(hour) * HUGE for hour in instance.due],
        remaining=[int(hour) * HUGE for hour in instance.remaining],
    )


def solved(instance, method, counted=True, **options):
    result = olmplib.solve(instance, method, progress=False, **options)
    proved = [result.objective, result.lower_bound]
    return [*proved, result.sequence, result.stats["states"]] if counted else proved


def answers():
    found = {}
    small = {f"tied {seed}": olmplib.tied(seed, 7) for seed in range(4)}
    small["fab"] = olmplib.generate("fab", 16, seed=1)
    small |= {f"huge {name}": enlarged(instance) for name, instance in small.items()}
    small["chips"] = olmplib.generate("chips", 16, seed=1)
    for name, instance in small.items():
        for method in ("auto", "dp", "graph", "spt", "mdd", "slack", "covert", "atc"):
            found[f"{name}, {method}"] = solved(instance, method)
        derivation = olmplib.precedence(instance)
        found[f"{name}, arcs"] = [repr(step) for step in derivation.steps]
        found[f"{name}, open"] = derivation.count_sequences()
        weights = [1 + 7 * at % 5 for at in range(len(instance))]
        # These rest on a linear program's duals, which need not be the same in two solvers.
        found[f"{name}, weights"] = solved(instance.replace(weight=weights), "auto", False)
        found[f"{name}, bound"] = solved(instance, "auto", False, rules=["bound", "memo"])
    for name in ("tied 1", "huge tied 2", "fab", "huge fab"):
        one = small[name]
        two = {"x": one, "y": one.replace(quantity=one.quantity[::-1])}
        plan = olmplib.solve_products(two, whole_orders=True, progress=False)
        found[f"{name}, whole"] = [plan.objective, plan.lower_bound]
    found["milp"] = solved(olmplib.example(1), "milp", False)
    found["brute"] = solved(small["huge tied 0"], "brute")
    return found
