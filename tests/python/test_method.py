"""A user's method in Python, as a class and as a plug-in."""

import collections
import dataclasses
import json
import shutil
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from games import ANSWER, COST, ENGINES, RING, decisions_in, write_scenario
from methods import Faulty, Mix, Restless

import nashnet
from nashnet._files import EXECUTABLE
from nashnet._state import State

PLUGIN = Path(__file__).with_name("methods.py")
FAULTS = {
    "network.loss": 0.3,
    "network.delay": 2,
    "topology.schedule": [{"round": 40, "file": "other.edges"}],
    "runtime.checkpoint_every": 10,
}


def test_threads_processes_and_a_crash_all_give_the_same_bits(tmp_path):
    game = write_scenario(tmp_path)
    inline = nashnet.solve(game, method=Restless, set=FAULTS)
    np.testing.assert_allclose(inline.x, ANSWER, rtol=1e-6)
    threads = nashnet.solve(game, method=Restless, set=FAULTS, engine="processes")
    crash = FAULTS | {"method.crash_marker": tmp_path / "crashed"}
    crashed = nashnet.solve(
        game, method="restless", plugin=PLUGIN, set=crash, engine="processes", out=tmp_path / "run"
    )
    assert crashed.summary["restarts"] == 1
    for other in (threads, crashed):
        assert other.x.tolist() == inline.x.tolist()
        assert other.trace["path_length"][-1] == inline.trace["path_length"][-1] > ANSWER.max()
    assert "path_length" in (tmp_path / "run/report.html").read_text()
    assert "path_length" in inline.plot().axes[2].get_title()


def test_a_run_that_a_mistake_ended_resumes_once_that_is_fixed(command, tmp_path):
    class Unlucky(Restless):
        def step(self, heard):
            super().step(heard)
            assert self.round < 65

    game = write_scenario(tmp_path)
    with pytest.raises(AssertionError):
        nashnet.solve(game, method=Unlucky, set=FAULTS, out=tmp_path / "run")
    assert "--plugin" in command("resume", "run", expect=2)
    resumed = command("resume", "run", "--plugin", PLUGIN, "--json")
    assert resumed["resumed_from"] == 60
    whole = nashnet.solve(game, method=Restless, set=FAULTS).x.tolist()
    assert decisions_in(resumed) == whole == nashnet.resume(tmp_path / "run").x.tolist()


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("fault", "error", "words"),
    [
        ("exception", KeyError, "no such thing"),
        ("shape", ValueError, "shape"),
        ("nan", nashnet.MethodError, "NaN"),
    ],
)
def test_a_mistake_names_its_player_and_restarts_nobody(
    command, tmp_path, engine, fault, error, words
):
    with pytest.raises(error, match=f"(?s)(?=.*player b)(?=.*{words})"):
        nashnet.solve(RING, cost=COST, method=Faulty, set={"method.fault": fault}, engine=engine)
    settings = ["--set", f"method.fault={fault}", "--set", f"runtime.engine={engine}"]
    flags = ["--plugin", PLUGIN, "--method", "faulty", "--out", "run", *settings]
    log = command("run", write_scenario(tmp_path), *flags, expect=3)
    assert log.count("player b: ") == 1 and words in log and "methods.py" in log
    assert ('raise KeyError("no such thing")\n' in log) == (fault == "exception")
    assert json.loads((tmp_path / "run/result.json").read_text())["restarts"] == 0


def test_a_stored_checkpoint_resumes_to_the_same_bits(command, tmp_path):
    shutil.copytree(Path(__file__).parent / "format-2/restless", tmp_path / "run")
    resumed = command("resume", "run", "--plugin", PLUGIN, "--json")
    whole = command("run", "run/inputs/scenario.yaml", "--plugin", PLUGIN, "--json")
    assert resumed["resumed_from"] > 0 and decisions_in(resumed) == decisions_in(whole)


def test_workers_and_compare_take_a_plugin(command, tmp_path):
    flags = ["--plugin", PLUGIN, "--method", "mix", "--vary", "runtime.workers=1,2", "--json"]
    runs = command("compare", write_scenario(tmp_path), *flags)
    alone = nashnet.solve(RING, cost=COST, method=Mix).x.tolist()
    assert [decisions_in(run["result"]) for run in runs] == [alone, alone]


def test_the_proximal_step_lands_on_a_kink():
    class Proximal(Mix):
        def step(self, heard):
            x = np.mean([self.estimate, *(values for _, values in heard)], axis=0)
            own = self.player.own
            x[own] = self.player.prox(x[own] - self.rate * self.player.gradient(x), self.rate)
            self.estimate = x

    result = nashnet.solve(RING, cost="(x[i] - i)^2 + 3*abs(x[i])", start=1, method=Proximal)
    assert result.converged, result.message
    np.testing.assert_allclose(result.x, [0, 0.5, 1.5], rtol=1e-6, atol=1e-10)


def test_too_long_a_step_is_divergence_and_no_mistake():
    with np.errstate(all="ignore"):
        result = nashnet.solve(RING, cost=COST, method=Mix, set={"method.rate": 1e6})
    assert result.status == "diverged"


def test_what_a_player_is_told():
    told, players = {}, []

    class Curious(Mix):
        needs_out_degree = True

        def __init__(self, player, scale=1.0, **options):
            super().__init__(player)
            players.append(player)
            told[player.name] = {
                "options": repr(sorted({"scale": scale, **options}.items())),
                "place": (player.number, player.N, list(player.own)),
                "links": (player.in_neighbours, player.out_degree),
                "hessian": player.hessian(player.start).tolist(),
                "bounded": (player.project(9).tolist(), player.prox(-9, 0.5).tolist()),
            }

        def message(self):
            return np.full((2, 2), self.player.number)

        def step(self, heard):
            told[self.player.name]["heard"] = [(h.sender, h.weight, h.values.shape) for h in heard]

    options = {"scale": 2, "depth": 3, "shift": -0.5, "eager": True, "mode": "auto", "w": [1, 2.5]}
    settings = {f"method.{key}": value for key, value in options.items()}
    graph = [*RING, ("a", "c", 3)]
    nashnet.solve(graph, cost=COST, lower=-1, upper=2, method=Curious, rounds=1, set=settings)
    assert told["c"] == {
        "options": repr(sorted((options | {"scale": 2.0}).items())),
        "place": (2, 3, [2]),
        "links": ({0: 3, 1: 1}, 1),
        "hessian": [[2.5]],
        "bounded": ([2], [-1]),
        "heard": [(0, 3, (2, 2)), (1, 1, (2, 2))],
    }
    assert told["a"]["links"] == ({2: 1}, 2)
    with pytest.raises(RuntimeError, match="has ended"):
        players[0].gradient([0, 0, 0])


def test_an_unknown_option_is_refused_and_a_class_is_forgotten_afterwards():
    with pytest.raises(ValueError, match="'rate'"):
        nashnet.solve(RING, cost=COST, method=Mix, set={"method.rat": 1})
    with pytest.raises(ValueError, match="one of consensus"):
        nashnet.solve(RING, cost=COST, method="mix")


def test_two_classes_of_one_name_run_at_once():
    both_running = threading.Barrier(2, timeout=60)

    def solve(rate):
        class Waiting(Mix):
            def __init__(self, player):
                super().__init__(player, rate)
                if player.number == 0:
                    both_running.wait()

        return nashnet.solve(RING, cost=COST, method=Waiting).rounds

    rates = (0.1, 0.2)
    alone = [nashnet.solve(RING, cost=COST, method=Mix, set={"method.rate": r}) for r in rates]
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(solve, rates)) == [each.rounds for each in alone]


@dataclasses.dataclass
class Moments:
    first: np.ndarray
    count: int = 0


Pair = collections.namedtuple("Pair", "left right")


class Holder:
    def __init__(self):
        self.function = lambda: self
        self.lock = threading.Lock()


def test_attributes_come_back_with_their_types_and_sharing():
    old, new = Holder(), Holder()
    states = [State(each, ["lock"]) for each in (old, new)]
    old.table = np.asfortranarray(np.arange(6.0).reshape(2, 3))
    old.same, old.row = old.table, old.table[1, ::-1]
    old.moments = Moments(old.table, 2**70)
    old.lists = collections.defaultdict(list, {(1, "a"): [float("inf"), -0.0, None, 1j]})
    old.others = [Pair(np.int8(3), {4}), np.float32(0.1), np.zeros((0, 2), bool), range(2), "é"]
    states[1].load(states[0].save())

    for name in ("table", "row", "moments", "lists", "others"):
        assert repr(getattr(new, name)) == repr(getattr(old, name))
    new.row[0] = 9
    assert new.same is new.table is new.moments.first and new.table[1, 2] == 9
    assert np.isfortran(new.table) and new.function() is new and new.lock is not old.lock


def test_what_cannot_be_saved_or_loaded_is_named():
    with pytest.raises(TypeError, match=r"self\.lock is a lock"):
        State(Holder(), [])
    holder = Holder()
    state = State(holder, ["lock"])
    with pytest.raises(ValueError, match="does not fit"):
        state.load(state.save()[:-2])
    holder.late = [np.array([object()])]
    with pytest.raises(TypeError, match=r"self\.late\[0\]"):
        state.save()


def test_agents_must_hold_the_coordinators_plugin(command, tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    stale = tmp_path / "stale.py"
    stale.write_text(PLUGIN.read_text().replace("rate=0.1", "rate=0.2"))
    flags = ["--listen", address, "--wait", 60, "--plugin", PLUGIN, "--method", "mix", "--json"]
    agent = ["agent", "--coordinator", address]
    with ThreadPoolExecutor(4) as pool:
        run = pool.submit(command, "coordinator", write_scenario(tmp_path), *flags)
        assert "needs --plugin" in command(*agent, expect=2)
        assert "not the same" in command(*agent, "--plugin", stale, expect=2)
        list(pool.map(lambda _: command(*agent, "--plugin", PLUGIN), range(3)))
    assert decisions_in(run.result()) == nashnet.solve(RING, cost=COST, method=Mix).x.tolist()


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("import nashnet\n1 / 0\n", "line 2, in <module>"),
        ("def broken(:\n", "SyntaxError"),
        ("import nashnet\n", "subclass of nashnet.Method"),
        ("import nashnet\nclass Half(nashnet.Method):\n  def message(self): ...\n", "define step"),
        (PLUGIN.read_text().replace('"mix"', '"flood"'), "built-in"),
    ],
)
def test_a_bad_plugin_is_bad_input(command, tmp_path, source, words):
    (tmp_path / "bad.py").write_text(source)
    log = command("check", write_scenario(tmp_path), "--plugin", "bad.py", expect=2)
    assert "bad.py" in log and words in log


def test_the_executable_hands_a_python_plugin_to_python(tmp_path, monkeypatch):
    # Neither it nor its agents may import from the current folder.
    (tmp_path / "numpy.py").write_text("raise SystemExit(9)")
    words = [EXECUTABLE, "run", write_scenario(tmp_path), "--plugin", PLUGIN, "--method", "mix"]
    for python, code in ((sys.executable, 0), (tmp_path / "no-python", 2)):
        monkeypatch.setenv("NASHNET_PYTHON", str(python))
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, timeout=120)
        assert done.returncode == code, done.stderr
    assert "NASHNET_PYTHON" in done.stderr
