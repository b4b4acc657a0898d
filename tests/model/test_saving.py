import json
import os
from fractions import Fraction
from pathlib import Path

import pytest

import olmplib
from olmplib import InputError, Instance
from olmplib.base.files import together
from olmplib.base.places import bundled

RICH = Instance.from_arrays(
    [30, 20],
    [10, 20],
    [25, 25],
    [5, 12],
    order_ids=["=A", "007"],
    weight=[Fraction(1, 3), 2.5],
    reserved_for=[None, ["007", "=A"]],
)
FORMAT_2 = {
    "instance.json": '{"format": 2, "tables": ["orders", "lots", "reservations"], '
    '"text_ids": ["orders"], "cycle_time": null, "weights": true}\n',
    "orders.csv": "order,quantity,due,weight\n'=A,30,10,1/3\n007,20,20,2.5\n",
    "lots.csv": "lot,quantity,remaining\n1,25,5\n2,25,12\n",
    "reservations.csv": "lot,order\n2,007\n2,'=A\n",
}


def contents(folder):
    return {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}


def lock(monkeypatch, name):
    """As on Windows while Excel has the file open: it can be read, and not moved or replaced."""
    for function in ("replace", "unlink"):
        real = getattr(os, function)

        def guarded(*paths, real=real):
            if any(Path(path).name == name for path in paths):
                raise PermissionError(13, "Access is denied")
            real(*paths)

        monkeypatch.setattr(os, function, guarded)


def test_format_2_is_written_and_opens(tmp_path):
    RICH.to_csv(tmp_path)
    assert contents(tmp_path) == FORMAT_2
    assert Instance.from_csv(tmp_path) == RICH


@pytest.mark.parametrize("dropped", ["weight", "reserved_for"])
def test_either_novelty_takes_format_2(tmp_path, dropped):
    instance = RICH.replace(**{dropped: None})
    instance.to_csv(tmp_path)
    assert json.loads(contents(tmp_path)["instance.json"])["format"] == 2
    assert Instance.from_csv(tmp_path) == instance


def test_what_needs_nothing_new_stays_format_1(tmp_path):
    RICH.to_csv(tmp_path)
    olmplib.example(1).replace(weight=[1] * 5, reserved_for=[None] * 10).to_csv(tmp_path)
    assert contents(tmp_path) == contents(bundled("data") / "example1")


def test_a_lost_weight_or_lot_is_an_error(tmp_path):
    for name, text, words in (
        ("orders.csv", "order,quantity,due\n007,1,1\n", "no column 'weight'"),
        ("reservations.csv", "lot,order\n9,007\n", "row 2: there is no lot 9"),
    ):
        RICH.to_csv(tmp_path)
        (tmp_path / name).write_text(text, encoding="utf-8")
        with pytest.raises(InputError, match=words):
            Instance.from_csv(tmp_path)


def test_a_file_of_the_users_is_not_overwritten(tmp_path):
    olmplib.example(1).to_csv(tmp_path)
    (tmp_path / "reservations.csv").write_text("mine", encoding="utf-8")
    with pytest.raises(InputError, match="is not part of a saved instance"):
        RICH.to_csv(tmp_path)


@pytest.mark.parametrize("name", FORMAT_2)
def test_a_locked_file_leaves_the_old_instance_whole(tmp_path, monkeypatch, name):
    RICH.to_csv(tmp_path)
    lock(monkeypatch, name)
    with pytest.raises(PermissionError, match=f"{name}: Access is denied. Close it"):
        olmplib.tied(0, releases=True).to_csv(tmp_path)
    assert contents(tmp_path) == FORMAT_2


def test_an_interrupt_between_two_files_is_undone(tmp_path, monkeypatch):
    real = os.replace

    def interrupted(source, target):
        if Path(target).name == "b":
            raise KeyboardInterrupt
        real(source, target)

    monkeypatch.setattr(os, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt), together([tmp_path / "a", tmp_path / "b"]) as scratches:
        for scratch in scratches:
            scratch.touch()
    assert contents(tmp_path) == {}
