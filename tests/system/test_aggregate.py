"""Games in which players read each other only through sums."""

import json

import pytest
from deployment import bits, undisturbed
from support import PAPER, PAPER_ANSWER, ROOT, decisions_of, result_of, settings

AGGREGATE = ["--method", "aggregate"]
INLINE = settings(runtime__engine="inline")
MARKET, FLEET = ROOT / "bench/games/market.yaml", ROOT / "bench/games/fleet.yaml"


@pytest.fixture
def graph(nashnet, tmp_path):
    def make(players):
        file = tmp_path / f"random{players}.dot"
        file.write_text(nashnet("graph", "make", "random", "--nodes", players).stdout)
        return ["--topology", file]

    return make


@pytest.fixture
def solve(nashnet, tmp_path):
    def solve(game, *options, expect=0):
        (tmp_path / "game.yaml").write_text(json.dumps({"game": game}))
        return json.loads(nashnet("run", "game.yaml", "--json", *options, expect=expect).stdout)

    return solve


def flat(result):
    return [value for player in result["players"] for value in player["decision"]]


@pytest.mark.parametrize("faults", [{}, {"network__loss": 0.3, "network__delay": 2}])
@pytest.mark.parametrize("workers", [8, 3])
def test_the_papers_game_has_the_same_bits_everywhere(nashnet, tmp_path, faults, workers):
    options = [*AGGREGATE, *settings(**faults)]
    nashnet("run", PAPER, *options, *settings(runtime__workers=workers), "--out", "run")
    assert decisions_of(tmp_path / "run") == pytest.approx(PAPER_ANSWER, abs=1e-6)
    assert bits(result_of(tmp_path / "run")) == undisturbed(nashnet, PAPER, *options)


@pytest.mark.parametrize(
    "extra",
    [{"network__activity": "0.5 + i/20"}, {"game__dynamics__order": 2}],
    ids=["activity", "plants"],
)
def test_agents_take_what_is_given_player_by_player(nashnet, tmp_path, extra):
    options = [*AGGREGATE, *settings(**extra)]
    nashnet("run", PAPER, *options, "--out", "run")
    assert decisions_of(tmp_path / "run") == pytest.approx(PAPER_ANSWER, abs=1e-6)
    assert bits(result_of(tmp_path / "run")) == undisturbed(nashnet, PAPER, *options)


GAMES = {
    "bounds": {"cost": "x[i]*(sum(x) - 90 + 4*i)", "lower": 0, "upper": 9},
    "a kink": {"cost": "x[i]*(mean(x) - i) + x[i]^2 + 3*abs(x[i] - 1)"},
    "a pole": {"cost": "i*x[i] + x[i]^2/9 - 400*x[i]/sum(x)^0.9", "lower": 0, "start": 1},
    "a sum of squares": {"cost": "(x[i] - i)^2 + x[i]^2*sum(x[j]^2 for j in players)/500"},
    "skew prices": {
        "size": 2,
        "parameters": {"P": [[1, 8], [-8, 1]]},
        "cost": "dot(P @ mean(x[j] for j in players) - i, x[i]) + 0.05*sumsq(x[i])",
    },
    "coupled coordinates": {
        "size": 3,
        "cost": "sumsq(cumsum(x[i]) - i) + dot(x[i], sum(x[j] for j in others))/9",
        "constraints": ["sum(x[i]) <= 5"],
    },
    "a contest": {"payoff": "x[i]/sum(x) - i*x[i]", "lower": 0, "start": 1},
    "queues": {
        "size": 2,
        "lower": 0,
        "cost": "sum(x[i][k]/(12 - 3*k - sum(x[j][k] for j in players)) for k in 1..2)",
        "constraints": ["sum(x[i]) == 1"],
    },
    "no sum at all": {"cost": "exp(x[i]) - i*x[i]"},
}


@pytest.mark.parametrize("name", GAMES)
def test_it_finds_what_flood_finds(solve, graph, name):
    options = [*graph(12), *INLINE]
    wanted = flat(solve(GAMES[name], *options, "--method", "flood"))
    assert flat(solve(GAMES[name], *options, *AGGREGATE)) == pytest.approx(wanted, abs=1e-5)


def test_a_large_market_needs_no_settings_and_has_a_small_report(nashnet, tmp_path, graph):
    players, run = 6000, tmp_path / "run"
    done = nashnet("run", MARKET, *graph(players), "--out", run)
    result = result_of(run)
    assert result["method"]["name"] == "aggregate"
    wanted = [10 + (k + 1) / players for k in range(players)]
    assert decisions_of(run) == pytest.approx(wanted, abs=1e-5)
    assert result["bytes"] <= 32 * result["messages"]
    assert len(json.loads((run / "agents.json").read_text())) == players
    assert len(done.stdout.splitlines()) < 20 and (run / "report.html").stat().st_size < 300_000
    counts = json.loads((run / "overview.json").read_text())["distributions"][0]["counts"]
    assert sum(counts) == players


def test_a_large_game_may_count_its_coordinates_in_different_units(solve, graph):
    game = {
        "size": 2,
        "parameters": {"w": [1e-4, 1e6], "P": [[1, 0.5], [-0.5, 1]]},
        "cost": "sumsq(x[i]/w - 1) + dot(x[i]/w, P @ (mean(x[j] for j in players)/w))",
    }
    first = solve(game, *graph(1500), *AGGREGATE, *INLINE)["players"][0]["decision"]
    # (2 + P + P'/N) y = 2
    a, b = 3 + 1 / 1500, 0.5 - 0.5 / 1500
    wanted = [2 * (a - b) / (a * a + b * b) * 1e-4, 2 * (a + b) / (a * a + b * b) * 1e6]
    assert first == pytest.approx(wanted, rel=1e-6)


def test_a_large_fleet_meets_its_constraints(nashnet, graph):
    result = json.loads(nashnet("run", FLEET, *graph(900), *AGGREGATE, *INLINE, "--json").stdout)
    assert max(player["deviation_gain"] for player in result["players"]) < 1e-9
    assert sum(result["players"][0]["decision"]) == pytest.approx(18.2073549)


@pytest.mark.parametrize(
    "cost",
    [
        "x[i]*(mean(x) - x[i] - 1)",  # At rest, each player is at its worst.
        "(x[i] - mean(x) - 1)^2",  # Everyone wants to be above the mean.
        "exp(-x[i]) + 0*sum(x)",
    ],
)
def test_a_large_game_with_no_equilibrium_is_not_converged(solve, graph, cost):
    limit = settings(stop__max_rounds=150)
    assert (
        solve({"cost": cost}, *graph(1500), *AGGREGATE, *INLINE, *limit, expect=1)["status"]
        != "converged"
    )


def test_a_refusal_says_what_would_work(nashnet, graph):
    assert (
        "use aggregate" in nashnet("run", MARKET, *graph(5001), "--method=flood", expect=2).stderr
    )
    rivals = ROOT / "bench/games/rivals.yaml"
    assert "not aggregative" in nashnet("run", rivals, *graph(5), *AGGREGATE, expect=2).stderr
