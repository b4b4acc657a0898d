"""What a student sees in a notebook after a mistake, and how they answer the reader there."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

import olmplib
from olmplib import InputError, course
from olmplib.cli import main

RULE = "def mine(pair):\n    return pair.qj <= pair.q_k\n"
# A cell, and words of its error. The first runs before `course` is imported.
MISTAKES = {
    'olmplib.read("ordres.csv")': "did you mean orders.csv?",
    'from olmplib import course\ncourse.your_data("ordres.csv")': "cannot read ordres.csv",
    f"{RULE}olmplib.refute(mine)": "In mine, line 2: return pair.qj <= pair.q_k",
    "olmplib.prove(mine)": "did you mean q_j?",
    "course.play_graph(olmplib.example(1), [mine])": "did you mean q_j?",
    "def claim(instance):\n    yield instance.dew\ncourse.trial(claim)": "yield instance.dew",
    "course.trial(lambda instance: [False])": "the claim fails on",
    "olmplib.solve(None)": "expected an Instance",
    'import pandas\npandas.read_csv("ordres.csv")': "No such file",
    "import networkx\nnetworkx.shortest_path(networkx.Graph(), 1, 2)": "NodeNotFound",
    "loop = olmplib.InputError('its own cause')\nraise loop from loop": "its own cause",
    'pandas.read_csv("lots.csv")': "No such file",
}
ORDERS = "Order,Quantity,Qty Out,Due\nA,30,10,2020-05-05\nB,20,0,2020-05-07"
LOTS = "PO,Quantity,ETA\nP1,60,2020-05-06"
ANSWER = '--column "done=Qty Out"'


def test_an_error_is_a_few_lines_without_our_source(tmp_path):
    (tmp_path / "orders.csv").touch()
    cells = [
        *map(nbformat.v4.new_code_cell, ["import olmplib", *MISTAKES, "%tb", "1 / 0", "def ("])
    ]
    notebook = nbformat.v4.new_notebook(cells=cells)
    NotebookClient(notebook, allow_errors=True).execute(cwd=tmp_path)
    *shown, whole, own, syntax = (
        re.sub(r"\x1b\[[\d;]*m", "", "\n".join(cell.outputs[-1].traceback)) for cell in cells[1:]
    )
    for text, words in zip(shown, MISTAKES.values(), strict=True):
        assert words in text and len(text.splitlines()) <= 4 and ".py" not in text, text
    assert "readers.py" in whole and "----> 1 1 / 0" in own and "SyntaxError" in syntax


def test_a_question_is_answered_in_the_notebooks_parameters(files, capsys):
    names = files(orders=ORDERS, lots=LOTS)
    with pytest.raises(InputError) as asked:
        course.your_data(*names)
    said = str(asked.value)
    assert said.index("--now DATE") < said.index("--overdue keep") and "--options" not in said
    assert ANSWER in said and "set `now`" in said and "options = '" in said
    answered = course.your_data(*names, now="2020-05-04", options=ANSWER)
    assert answered.quantity.tolist() == [20, 20] and answered.remaining.tolist() == [72]
    assert main(["read", *names]) == 2
    assert "options = " not in capsys.readouterr().err


def test_every_message_that_names_an_option_says_where_it_goes(files):
    names = files(orders="Order,Quantity,Due\nA,5,03/04/2026", lots="Lot,Quantity,Remaining\nL,5,1")
    with pytest.raises(InputError, match=r"(?s)--day-first.*options = '"):
        olmplib.read(*names)
    with pytest.raises(InputError, match="'--dayfirst' is not an option of reading"):
        olmplib.read(*names, options="--dayfirst")


def test_a_letter_that_was_lost_is_told_of(files):
    names = files(
        orders="Order,Quantity,Due\nM\ufffdller,5,3", lots="Lot,Quantity,Remaining\nL,5,1"
    )
    assert any("line 2: \ufffd stands for" in n for n in olmplib.read(*names, quiet=True).notices)


def test_a_check_of_the_text_stops_only_a_strict_run(monkeypatch, capsys):
    total = 25
    with pytest.raises(AssertionError, match="failed: assert total == 20"), course.text_check():
        assert total == 20
    monkeypatch.delenv("OLMP_STRICT")
    with course.text_check():
        assert total == 20
    assert re.search(r"(?s)no longer matches.*assert total == 20", capsys.readouterr().out)
