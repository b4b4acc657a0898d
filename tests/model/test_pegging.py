import numpy as np
import pytest

import olmplib
from tests.helpers import totals


def test_figure_1():
    instance = olmplib.example("figure1")
    forward, backward = olmplib.peg(instance, [1, 2, 3]), olmplib.peg(instance, [3, 2, 1])
    assert (forward.total_tardiness, backward.total_tardiness) == (6, 2)
    assert list(forward.inter_completion.values()) == [4, 4, 0]
    assert list(backward.inter_completion.values()) == [2, 4, 2]


@pytest.mark.parametrize("seed", range(40))
def test_a_pegging_obeys_the_model(seed):
    instance = olmplib.tied(seed, 5, releases=True)
    sequence = np.random.default_rng(seed).permutation(instance.order_ids).tolist()
    schedule = olmplib.peg(instance, sequence)
    x, y, orders = schedule.assignment, schedule.releases, schedule.orders.set_index("order")
    served = x.sum(axis=1).add(y.groupby("order")["quantity"].sum(), fill_value=0)
    assert served.to_dict() == orders["quantity"].to_dict()
    assert (x.sum().to_numpy() <= instance.lot_size).all()
    limits = instance.releases.set_index("day")["capacity"]
    assert all(used <= limits[day] for day, used in y.groupby("day")["quantity"].sum().items())
    last = schedule.pegging.groupby("order")["ready"].max()
    assert last.to_dict() == orders["completion"].to_dict()
    assert schedule.total_tardiness == totals(instance)[tuple(sequence)]


def test_ids_are_the_users_whatever_the_order_of_the_lots():
    instance = olmplib.Instance.from_arrays(
        [3, 1], [9, 0], [3, 1], [8, 2], order_ids=["b", "a"], lot_ids=["late", "soon"]
    )
    rows = olmplib.solve(instance).pegging.to_numpy().tolist()
    assert rows == [["a", "soon", 1, 2], ["b", "late", 3, 8]]


@pytest.mark.parametrize("id_", [3.0, ([3],)])
def test_an_id_is_an_integer_or_text(id_):
    with pytest.raises(olmplib.InputError, match="there is no order"):
        olmplib.peg(olmplib.example("figure1"), [1, 2, id_])


@pytest.mark.parametrize(
    ("sequence", "message"),
    [([1, 2], "leaves out order 3"), ([1, 2, 2], "named twice"), ([1, 2, 9], "no order 9")],
)
def test_a_sequence_names_every_order_once(sequence, message):
    with pytest.raises(olmplib.InputError, match=message):
        olmplib.peg(olmplib.example("figure1"), sequence)
