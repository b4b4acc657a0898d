import dataclasses
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import olmplib
from olmplib import InputError, Instance, ShortageError
from tests.helpers import item_times

GOOD = {"quantity": [2, 3], "due": [-1, 4], "lot_size": [4, 2], "remaining": [9, 1]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"quantity": [2, 0]}, "quantity of order 2 is 0"),
        ({"quantity": [2, "3"]}, "'3', which is not a finite number"),
        ({"quantity": [], "due": []}, "1 to 30,000 orders"),
        ({"due": [1, float("nan")]}, "due of order 2 is nan"),
        ({"due": [1]}, "quantity has 2 values but due has 1"),
        ({"due": np.array(["2026-01-01"] * 2, "M8[ns]")}, "not a finite number"),
        ({"remaining": [9, -1]}, "remaining of lot 2 is -1"),
        ({"order_ids": ["a", "a"]}, "repeated: 'a'"),
        ({"release_limit": [5]}, "cycle_time go together"),
        ({"lot_size": [2**62, 2**62]}, "lot_size 4611686018427387904 is too large"),
        ({"due": [-(2**62), 0]}, "due -4611686018427387904 is too large"),
        ({"quantity": [1e-300, 1]}, "too many decimals"),
    ],
)
def test_bad_input_names_the_value_and_the_cause(change, message):
    with pytest.raises(InputError, match=message):
        Instance.from_arrays(**GOOD | change)


def test_too_little_supply_gives_the_shortfall():
    with pytest.raises(ShortageError, match="shortfall of 7") as caught:
        Instance.from_arrays(**GOOD | {"quantity": [10, 3]})
    assert isinstance(caught.value, ValueError)
    assert (caught.value.demand, caught.value.supply) == (13, 6)


def test_an_instance_cannot_be_changed():
    quantity = np.array([2, 3])
    instance = Instance.from_arrays(**GOOD | {"quantity": quantity})
    quantity[0] = 99
    with pytest.raises(ValueError, match="read-only"):
        instance.quantity[0] = 5
    with pytest.raises(dataclasses.FrozenInstanceError):
        instance.integers.time_scale = 2
    assert instance.replace(due=[0, 0]).due.tolist() == [0, 0]
    assert instance == Instance.from_arrays(**GOOD)


def test_decimals_are_exact():
    instance = Instance.from_arrays([0.1, 0.2], [1, 1], [0.3, 1], [1, 50])
    assert instance.completion([1, 2]) == 1


def test_minutes_survive_a_trip_through_floats():
    instance = Instance.from_arrays([1] * 99, [Fraction(109, 3)] * 99, [99], [Fraction(1, 60)])
    assert Instance.from_frames(instance.orders, instance.lots) == instance


@pytest.mark.parametrize("seed", range(30))
def test_the_oracle_is_the_time_of_the_last_item(seed):
    instance = olmplib.tied(seed, releases=seed % 2 == 1)
    times = item_times(instance)
    assert [instance.ready_time(p) for p in range(len(times) + 1)] == [0, *times]
    first, second = instance.quantity[:2]
    assert instance.completion([2], taken=first) == times[first + second - 1]


def test_frames_give_back_an_equal_instance():
    instance = olmplib.tied(3, releases=True)
    frames = instance.orders, instance.lots, instance.releases
    assert Instance.from_frames(*frames, instance.cycle_time) == instance
    with pytest.raises(InputError, match="no column 'due'"):
        Instance.from_frames(pd.DataFrame({"quantity": [1]}))


def test_csv_gives_back_an_equal_instance(tmp_path):
    ids = ["007", "NA", "=1+1", "'=x", 'a,"b"\nc', " 한 "]
    due = [Fraction(1, 3), Decimal("-2.5"), 0, 1, 2, 3]
    instance = Instance.from_arrays(
        [1] * 6, due, [2], [0.25], order_ids=ids, release_limit=[0, 9], cycle_time=1.5
    )
    instance.to_csv(tmp_path)
    assert Instance.from_csv(tmp_path) == instance
    assert "\n'=1+1," in (tmp_path / "orders.csv").read_text(encoding="utf-8")


def test_format_1_opens(tmp_path):
    (tmp_path / "instance.json").write_text(
        '{"format": 1, "tables": ["orders", "lots", "releases"], "text_ids": ["orders"],'
        ' "cycle_time": "1.5"}',
        encoding="utf-8",
    )
    (tmp_path / "orders.csv").write_text("order,quantity,due\n'=A,2.5,109/3\n", encoding="utf-8")
    (tmp_path / "lots.csv").write_text("lot,quantity,remaining\n7,1,2\n", encoding="utf-8")
    (tmp_path / "releases.csv").write_text("day,capacity\n2,9\n", encoding="utf-8")
    result = olmplib.solve(Instance.from_csv(tmp_path))
    assert result.pegging.to_numpy().tolist() == [
        ["=A", 7, 1, 2],
        ["=A", "release day 2", 1.5, 49.5],
    ]
    assert result.total_tardiness == pytest.approx(49.5 - 109 / 3)


def test_saving_spares_files_that_are_not_ours(tmp_path):
    (tmp_path / "orders.csv").write_text("mine", encoding="utf-8")
    with pytest.raises(InputError, match="is not part of a saved instance"):
        olmplib.example(1).to_csv(tmp_path)
    assert (tmp_path / "orders.csv").read_text(encoding="utf-8") == "mine"


@pytest.mark.parametrize(
    ("family", "sizes", "lots"),
    [
        ("unit", (1, 100), (1, 1)),
        ("fab", (25, 500), (20, 25)),
        ("daily", (25, 500), (1, 500)),
        ("chips", (50_000, 5_000_000), (200_000, 250_000)),
    ],
)
def test_the_families_keep_to_their_ranges(family, sizes, lots):
    instance = olmplib.generate(family, 50, seed=4)
    horizon = instance.completion(instance.order_ids)
    assert sizes[0] <= instance.quantity.min() <= instance.quantity.max() <= sizes[1]
    assert lots[0] <= instance.lot_size.min() <= instance.lot_size.max() <= lots[1]
    assert 0.3 * horizon - 1 <= instance.due.min() < instance.due.max() <= 0.5 * horizon + 1
    assert instance == olmplib.generate(family, 50, seed=4) != olmplib.generate(family, 50, seed=5)
