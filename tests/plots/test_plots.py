import io

import matplotlib.pyplot as plt
import pytest
from matplotlib.text import Text

import olmplib
from olmplib import plots

IDS = ["$x_$", "<b>", "_a", "007", r"$\frac$"]


def drawings(instance):
    best, rule = olmplib.solve(instance), olmplib.solve(instance, "slack")
    yield plots.pegging_chart, [best]
    yield plots.interchange, [rule, best]
    yield plots.precedence_graph, [olmplib.precedence(instance)]
    if len(instance) <= 10:
        yield plots.dp_tree, [olmplib.dp_tree(instance)]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("n", [1, 2, 9, 25, 40, 400])
def test_every_picture_draws_on_the_given_axes(n):
    instance = olmplib.generate("daily", n)
    more = [
        (plots.supply_staircase, [instance]),
        (plots.potential, [olmplib.potential_bound(instance)]),
    ]
    for draw, arguments in [*drawings(instance), *more]:
        figure, ax = plt.subplots()
        assert draw(*arguments, ax=ax) is ax
        figure.savefig(io.BytesIO())
        assert ax.get_title("left")


def test_ids_are_drawn_as_they_are():
    for draw, arguments in drawings(olmplib.example(1).replace(order_ids=IDS)):
        figure = draw(*arguments).figure
        figure.savefig(io.BytesIO())  # fails if a label is taken for maths
        drawn = " ".join(text.get_text() for text in figure.findobj(Text))
        assert all(id_ in drawn for id_ in IDS), draw


def test_the_pegging_chart_shows_the_tardiness():
    ax = plots.pegging_chart(olmplib.solve(olmplib.example(2)))
    assert {"+10 ", "+40 "} <= {text.get_text() for text in ax.texts}


def test_many_orders_make_a_matrix_with_a_cell_for_each_arc():
    derivation = olmplib.precedence(olmplib.generate("fab", 40))
    (image,) = plots.precedence_graph(derivation).images
    assert (image.get_array() > 0).sum() == len(derivation.arcs)


def test_objects_print_in_a_notebook_with_ids_escaped():
    instance = olmplib.example(1).replace(order_ids=IDS)
    for item in (instance, olmplib.solve(instance), olmplib.precedence(instance)):
        assert "&lt;b&gt;" in item._repr_html_()
