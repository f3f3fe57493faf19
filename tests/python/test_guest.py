"""What the package leaves alone, and how it stops."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from games import COST, ENGINES, PAPER, RING, gradient, write_scenario
from methods import Mix

import nashnet


def children():
    return [pid for file in Path("/proc/self/task").glob("*/children") for pid in read(file)]


def read(file):
    try:
        return file.read_text().split()
    except OSError:  # Its thread has ended.
        return []


def wait_for(file):
    deadline = time.monotonic() + 60
    while not file.exists():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "game", [{"cost": COST}, {"gradient": gradient}, {"cost": COST, "method": Mix}]
)
def test_ctrl_c_leaves_no_process_and_a_run_that_resumes(tmp_path, engine, game):
    def interrupt():
        wait_for(tmp_path / "checkpoint.bin")
        os.kill(os.getpid(), signal.SIGINT)

    thread = threading.Thread(target=interrupt)
    thread.start()
    slow = {"runtime.pace": 200, "runtime.checkpoint_every": 5}
    with pytest.raises(KeyboardInterrupt):
        nashnet.solve(RING, **game, rounds=150, engine=engine, out=tmp_path, set=slow)
    for each in threading.enumerate():
        if each is thread or each.name == "nashnet":
            each.join(60)
    assert children() == []
    resumed = nashnet.resume(tmp_path, **{k: v for k, v in game.items() if callable(v)})
    assert resumed.summary["resumed_from"] > 0
    assert resumed.x.tolist() == nashnet.solve(RING, **game, rounds=150).x.tolist()


def test_ctrl_c_stops_the_command_with_a_checkpoint_despite_a_plugins_threads(tmp_path):
    plugin = tmp_path / "threaded.py"
    thread = (
        "import threading\nthreading.Thread(target=threading.Event().wait, daemon=True).start()"
    )
    plugin.write_text(Path(__file__).with_name("methods.py").read_text() + thread)
    words = [sys.executable, "-m", "nashnet", "run", write_scenario(tmp_path), "--plugin", plugin]
    words += [
        "--method=mix",
        "--rounds=100000000",
        "--set=runtime.checkpoint_every=50",
        "--out=run",
    ]
    with subprocess.Popen(words, cwd=tmp_path, start_new_session=True) as process:
        try:
            wait_for(tmp_path / "run/checkpoint.bin")
        finally:
            os.killpg(process.pid, signal.SIGINT)
        assert process.wait(60) == 130
    assert json.loads((tmp_path / "run/result.json").read_text())["status"] == "interrupted"


def test_it_prints_and_writes_nothing_and_keeps_handlers_and_children(tmp_path, monkeypatch, capfd):
    def dispositions():
        lines = Path("/proc/thread-self/status").read_text().splitlines()
        # The C library takes the signals above 31 for itself, with the first thread.
        masks = [line.split()[1] for line in lines if line[:6] in ("SigBlk", "SigIgn", "SigCgt")]
        return [int(mask, 16) % 2**31 for mask in masks]

    monkeypatch.chdir(tmp_path)
    before = dispositions()
    child = subprocess.Popen(["sh", "-c", "exit 7"])
    assert nashnet.solve(RING, cost=COST, engine="processes").converged
    assert nashnet.solve(RING, gradient=gradient, shared=["sum(x) <= 9"]).warnings
    assert child.wait(10) == 7 and dispositions() == before
    assert capfd.readouterr() == ("", "") and not list(tmp_path.iterdir())


def test_a_hosts_own_signals_do_not_disturb_a_run():
    seen = []
    previous = signal.signal(signal.SIGALRM, lambda *_: seen.append(1))
    signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
    try:
        result = nashnet.solve(RING, gradient=gradient, engine="processes")
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert seen and result.converged and result.summary["restarts"] == 0


def test_solves_on_several_threads_agree():
    with ThreadPoolExecutor(3) as pool:
        engines = ["inline", "processes", "inline"]
        results = list(pool.map(lambda each: nashnet.solve(PAPER, engine=each), engines))
    assert all(result.converged for result in results)
    assert len({result.x.tobytes() for result in results}) == 1


def test_the_bar_shows_on_a_terminal_once_a_run_is_long(monkeypatch, capsys):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    for delay, is_shown in ((3600, False), (0, True)):
        monkeypatch.setattr("nashnet._progress.DELAY", delay)
        nashnet.solve(RING, cost=COST)
        shown = capsys.readouterr().err
        assert ("%  round " in shown and shown.endswith(" \r")) if is_shown else shown == ""
