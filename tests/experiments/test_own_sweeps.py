"""A reader's rule in a sweep, and pictures of sweeps whose grids are not ours."""

import matplotlib.pyplot as plt
import pytest

import olmplib
from olmplib import InputError, course, theory
from olmplib.course.studies import STUDIES
from tests.helpers import ROOT, olmp

RULES = "def due_first(pair):\n    return pair.d_j <= pair.d_k\n"


def numbers(ax):
    return [text.get_text() for text in ax.texts]


@pytest.mark.parametrize("name", ["dominance", "graph_search"])
def test_a_rule_in_a_file_is_measured_under_its_name(name, tmp_path):
    (tmp_path / "mine.py").write_text(RULES, encoding="utf-8")
    (tmp_path / "sweep.yml").write_text(
        f"notebook: {course.experiment(name)}\nfiles: [mine.py]\ngrid: {{n: 12}}\nparameters:\n"
        "  {own_rules: ['mine.py:due_first'], seeds: 1, tf_values: [0.6], rdd_values: [0.2]}\n",
        encoding="utf-8",
    )
    assert olmp("sweep", tmp_path / "sweep.yml", "--out", tmp_path / "out").returncode == 0
    rows = course.study(name, tmp_path / "out")
    if name == "dominance":
        assert rows["all"].item() < rows["with_due_first"].item() == rows["only_due_first"].item()
    else:
        totals = rows.set_index("search")["total"]
        assert totals["due_first"] > totals["DP (19)"] == totals["and on time"]
    titles = [ax.get_title("left") for ax in course.draw_sweep(name, tmp_path / "out")]
    assert any("due_first" in title for title in titles)


@pytest.mark.parametrize(
    ("name", "message"),
    [("1 + 1", "named like"), ("no.py:rule", "under `files`"), ("mine.py:other", "no function")],
)
def test_a_rule_that_cannot_be_loaded(name, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(RULES, encoding="utf-8")
    assert olmplib.precedence(olmplib.example(1), [theory.load_rule("mine.py:due_first")]).sequence
    with pytest.raises(InputError, match=message):
        theory.load_rule(name)


def test_a_copy_without_an_experiment_gets_the_shipped_one(tmp_path, monkeypatch):
    (tmp_path / "notebooks/experiments").mkdir(parents=True)
    for name in ("00_index", "experiments/ideas"):
        (tmp_path / f"notebooks/{name}.ipynb").touch()
    monkeypatch.chdir(tmp_path)
    assert course.experiment("ideas") == tmp_path / "notebooks/experiments/ideas.ipynb"
    assert course.experiment("dominance") == ROOT / "notebooks/experiments/dominance.ipynb"


@pytest.mark.parametrize("name", STUDIES)
def test_a_sweep_without_the_hardest_class_or_a_family_column_has_no_empty_panel(name, tmp_path):
    rows = course.study(name).query("family == 'fab' and tf == 0.6")
    rows.drop(columns="family").assign(tf=0.7).to_csv(tmp_path / "results.csv", index=False)
    assert all(numbers(ax) for ax in course.draw_sweep(name, tmp_path))
    plt.close("all")
    other = next(study for study in STUDIES if study != name)
    with pytest.raises(InputError, match=f"no finished run of {other}"):
        course.draw_sweep(other, tmp_path)


def test_cells_pool_only_seeds_and_mark_a_median_that_is_capped(tmp_path):
    (tmp_path / "results.csv").write_text(
        "n,tf,rdd,stage,states,capped\n"
        "20,0.6,0.2,(18),900,True\n20,0.6,0.2,(18),900,True\n20,0.6,0.2,(18),5,False\n"
        "5,0.6,0.2,(18),2,False\n5,0.6,0.2,(18),4,False\n5,0.2,0.2,(18),0,False\n",
        encoding="utf-8",
    )
    (ax,) = course.draw_sweep("dp_pruning", tmp_path)
    assert [label.get_text() for label in ax.get_yticklabels()] == ["n = 5", "n = 20"]
    assert numbers(ax) == ["0", "3", "≥900"]
