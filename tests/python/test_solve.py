"""Graphs, parameters and costs in Python's forms, and what comes back."""

import csv
import json
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from games import ANSWER, COST, ENGINES, PAPER, RING, cost, decisions_in, gradient
from methods import Mix

import nashnet

GOAL = "sum((x[i][k] - goal[i])^2 for k in 1..size[i])"
WEIGHTS = np.array([[0, 2, 1], [0, 0, 3], [0.5, 0, 0]])
TRIPLES = [(0, 1, 2), (0, 2, 1), (1, 2, 3), (2, 0, 0.5)]


@pytest.mark.parametrize("engine", ENGINES)
def test_it_has_the_commands_bits_and_trace(command, tmp_path, engine):
    printed = command("run", PAPER, "--json", "--out", "run")
    result = nashnet.solve(PAPER, engine=engine)
    assert (result.x.tolist(), result.rounds) == (decisions_in(printed), printed["rounds"])
    with (tmp_path / "run/trace.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert rows[0].keys() <= result.trace.keys()
    residuals = dict(zip(result.trace["round"], result.trace["residual"]))
    assert all(residuals[int(row["round"])] == float(row["residual"]) for row in rows)
    assert result.history[-1].tolist() == result.x.tolist()


@pytest.mark.parametrize(
    "graph",
    [
        WEIGHTS,
        WEIGHTS.tolist(),
        TRIPLES,
        np.array(TRIPLES),
        pd.DataFrame(WEIGHTS),
        pd.DataFrame(TRIPLES, columns=["from", "to", "weight"]),
        {0: {1: 2, 2: 1}, 1: {2: 3}, 2: {0: 0.5}},
        nx.DiGraph(WEIGHTS),
        nx.DiGraph(WEIGHTS).edges,
        nx.DiGraph(WEIGHTS).edges(data=True),
    ],
)
def test_every_form_of_a_graph_keeps_its_directions_and_weights(graph):
    xi = nashnet.graph_info(graph)["xi"]
    assert list(xi) == [0, 1, 2]
    laplacian = np.diag(WEIGHTS.sum(axis=0)) - WEIGHTS.T
    np.testing.assert_allclose(np.array(list(xi.values())) @ laplacian, 0, atol=1e-12)


def test_a_matrix_may_have_listeners_for_rows():
    turned = nashnet.graph_info(WEIGHTS.T, matrix_rows="listeners")
    assert turned["xi"] == nashnet.graph_info(WEIGHTS)["xi"]


@pytest.mark.parametrize(
    "nodes",
    [
        [(0, 1), (0, 0), (1, 0)],
        ["z: #1", 'a"b', "é.ü"],
        [10, -1, 2.5],
        [" padded ", "A b", "two\nlines"],
        ["file", "null", "1e3"],
        list(np.arange(3)),
    ],
)
def test_values_go_in_and_out_by_the_graphs_own_nodes(nodes):
    goals = dict(zip(nodes, (1.0, 2.0, 3.0)))
    graph = nx.cycle_graph(nodes, create_using=nx.DiGraph)
    result = nashnet.solve(
        graph, cost=GOAL, parameters={"goal": goals}, players={nodes[2]: {"size": 2, "upper": 2.5}}
    )
    assert {node: block.round(5).tolist() for node, block in result.decisions.items()} == {
        nodes[0]: [1],
        nodes[1]: [2],
        nodes[2]: [2.5, 2.5],
    }


@pytest.mark.parametrize(
    "parameters",
    [
        {"goal": np.array([1, 2, 3], dtype=np.float32)},
        {"goal": range(1, 4)},
        {"goal": "i"},
        {"goal": pd.Series([1, 2, 3])},
        {"goal": pd.Series({"c": 3, "a": 1, "b": 2})},
        pd.DataFrame({"goal": [3, 1, 2]}, index=list("cab")),
    ],
)
def test_every_form_of_a_parameter(parameters):
    result = nashnet.solve(RING, cost=GOAL, parameters=parameters)
    np.testing.assert_allclose(result.x, [1, 2, 3], rtol=1e-6)


def test_a_large_array_arrives_whole_and_stays_with_the_run(command, tmp_path):
    table = np.random.default_rng(1).normal(size=(3, 200_000))
    formula = "(x[i] - table[i][200000])^2"
    options = {"parameters": {"table": table}, "set": {"method.name": "flood"}}
    result = nashnet.solve(RING, cost=formula, out=tmp_path / "run", **options)
    np.testing.assert_allclose(result.x, table[:, -1], rtol=1e-8)
    assert decisions_in(command("run", "run/inputs/scenario.yaml", "--json")) == result.x.tolist()


def test_a_list_beside_nodes_in_another_order_is_warned_of():
    with pytest.warns(UserWarning, match="natural order") as caught:
        nashnet.solve(RING[::-1], cost=GOAL, parameters={"goal": [1, 2, 3]})
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "objective",
    [
        {"cost": cost},
        {"gradient": gradient},
        {"cost": cost, "gradient": gradient},
        {"payoff": lambda i, x: -cost(i, x)},
        {"payoff": lambda i, x: -cost(i, x), "gradient": lambda i, x: -gradient(i, x)},
        {"cost": {"a": cost, "b": COST, "c": cost}},
        {"cost": COST, "players": {"b": {"gradient": gradient}}},
    ],
)
def test_functions_give_the_same_bits_on_both_engines(objective):
    inline, processes = (nashnet.solve(RING, engine=each, **objective) for each in ENGINES)
    assert inline.converged, inline.message
    np.testing.assert_allclose(inline.x, ANSWER, rtol=1e-6)
    assert processes.x.tolist() == inline.x.tolist()


@pytest.mark.parametrize("method", ["consensus", "flood"])
@pytest.mark.parametrize(
    ("function", "formula", "bounds"),
    [
        (lambda i, x: x[i] * x.sum() - 1e-3 * math.log(x[i]), "x[i]*sum(x) - 1e-3*log(x[i])", {}),
        (lambda i, x: x[i] ** 2.5 + (i - 1.5) * x[i], "x[i]^2.5 + (i - 2.5)*x[i]", {"lower": 0}),
        (lambda i, x: math.cosh(x[i] - i) + x[i] * x.mean(), "cosh(x[i]-i+1) + x[i]*sum(x)/3", {}),
        (lambda i, x: 1 + x[i] ** 2 + x[i] * x.mean(), "x[i]^2 + x[i]*sum(x)/3", {}),
        (lambda i, x: 1e5 + cost(i, x), COST, {}),
    ],
)
def test_differences_reach_the_formulas_answer(function, formula, bounds, method):
    result = nashnet.solve(RING, cost=function, start=1, method=method, **bounds)
    assert result.converged, result.message
    exact = nashnet.solve(RING, cost=formula, start=1, method=method, **bounds)
    np.testing.assert_allclose(result.x, exact.x, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("method", ["consensus", "flood"])
@pytest.mark.parametrize("unit", [1e-10, 1e-8, 1e-4, 1, 1e5])
def test_differences_do_not_depend_on_the_units(unit, method):
    result = nashnet.solve(
        RING, cost=lambda i, x: np.cosh(x[i] / unit - i - 1), start=unit, method=method
    )
    assert result.converged, result.message
    np.testing.assert_allclose(result.x / unit, [1, 2, 3], rtol=1e-8)


def test_differences_that_drown_in_rounding_are_not_called_converged():
    result = nashnet.solve(RING, cost=lambda i, x: 1e12 + cost(i, x), method="flood")
    assert not result.converged


@pytest.mark.parametrize("engine", ENGINES)
def test_what_a_function_raises_is_passed_on(engine):
    def late(i, x):
        return {}["price"] if i == 1 and x[1] > 5 else gradient(i, x)

    with pytest.raises(KeyError, match="player b"):
        nashnet.solve(RING, gradient=late, engine=engine)


@pytest.mark.parametrize(
    ("graph", "keywords", "words"),
    [
        (RING, {"cost": "x[i]^2 - price*x[i]"}, r"^game\.cost.*price"),
        (RING, {"cost": "x['a']: ': +"}, r"^game\.cost"),
        (RING, {"cost": COST, "lowr": 0}, "lower"),
        (RING, {"cost": COST, "engine": "threads"}, "inline"),
        (RING, {"cost": COST, "method": object}, "subclass"),
        (RING, {"cost": GOAL, "parameters": {"goal": [1, np.nan, 2]}}, "goal holds NaN"),
        (RING, {"cost": GOAL, "parameters": {"goal": {"a": 1, "b": 2}}}, "player c"),
        (RING, {"gradient": lambda i, x: x}, r"player a has shape \(3,\)"),
        (RING, {"cost": lambda i, x: None}, "real numbers"),
        (RING, {"cost": {"d": cost}}, "no player d"),
        (RING[:2], {"cost": COST}, "^the graph.*strongly connected"),
        ([(1, "1"), ("1", 1)], {"cost": COST}, "read the same"),
        (np.ones((4, 5)), {"cost": COST}, "square matrix"),
        (7, {"cost": COST}, "NetworkX"),
        ("missing.yaml", {}, "missing.yaml"),
    ],
)
def test_bad_input_is_a_value_error(graph, keywords, words):
    with pytest.raises(ValueError, match=words):
        nashnet.solve(graph, **keywords)


def test_check_knows_a_function_as_it_knows_a_formula():
    exact, sampled = nashnet.check(RING, cost=COST), nashnet.check(RING, gradient=gradient)
    assert exact["monotonicity"] == pytest.approx(2.25)
    assert sampled["monotonicity"] == pytest.approx(2.25, rel=1e-6)


def test_a_schedule_takes_graphs():
    swap = {"topology.schedule": [{"round": 500, "file": nx.complete_graph("abc")}]}
    result = nashnet.solve(RING, cost=COST, set=swap, rounds=600)
    assert result.trace["messages"][-1] == 3 * 500 + 6 * 100


def test_a_comparison_has_the_runs_of_solve_and_the_commands_files(tmp_path):
    graphs = {"ring": RING, "complete": nx.complete_graph("abc")}
    vary = {"source": graphs, "method.name": ["gradient-play", Mix], "network.loss": [0.2]}
    runs = nashnet.compare(None, vary, cost=COST, out=tmp_path)
    assert [run.result.status for run in runs] == ["failed"] + 3 * ["converged"]
    assert "complete graph" in runs[0].result.message
    assert runs[1].settings == {"source": "ring", "method.name": Mix, "network.loss": 0.2}
    alone = nashnet.solve(RING, cost=COST, method=Mix, set={"network.loss": 0.2})
    assert runs[1].result.x.tolist() == alone.x.tolist()
    assert len(runs.plot().axes[0].lines) == 3 and "mix" in repr(runs)
    written = json.loads((tmp_path / "comparison.json").read_text())
    assert [run["result"]["rounds"] for run in written] == [run.result.rounds for run in runs]
    assert (tmp_path / "report.html").exists()
    with pytest.raises(ValueError, match="nearest"):
        nashnet.compare(RING, {"network.los": [0, 0.1]}, cost=COST)


def test_other_keys_of_a_scenario_pass_through():
    plant = {"A": np.zeros((1, 1)), "B": np.ones((1, 1)), "C": np.ones((1, 1))}
    result = nashnet.solve(RING[:2], undirected=True, cost=COST, dynamics=plant)
    np.testing.assert_allclose([result.states[node][0] for node in "abc"], ANSWER, rtol=1e-6)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "objective",
    [
        {"cost": "(x[i] - 10*i)^2 + x[i]*load", "define": {"load": "sum(x)/4"}},
        {"gradient": "2*(x[i] - 10*i) + (sum(x) + x[i])/4"},
        {"cost": cost},
        {"cost": COST, "method": Mix},
    ],
)
def test_own_constraints_bind_formulas_functions_and_methods(objective, engine):
    result = nashnet.solve(RING, constraints=["x[i]^2 <= 144"], engine=engine, **objective)
    assert result.converged, result.message
    np.testing.assert_allclose(result.x, [5.6, 12, 12], rtol=1e-6)


def test_names_stay_text_in_the_display_and_the_plot():
    result = nashnet.solve([("<b>", "$x^$"), ("$x^$", "<b>")], cost=COST)
    assert "&lt;b&gt;" in result._repr_html_() and "<b>" not in result._repr_html_()
    figure = result.plot()
    figure.draw_without_rendering()
    assert figure.axes[1].lines[0].get_ydata()[-1] == result.x[0]
