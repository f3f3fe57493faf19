"""`nashnet compare`, and what both engines make of activity and dynamics."""

import csv
import json
import os
import signal

import pytest
from support import PAPER, agents_at, decisions_of, result_of, settings, wait_until

INLINE = settings(runtime__engine="inline")


def test_every_combination_is_the_run_that_its_settings_give(nashnet, tmp_path):
    varied = ["--vary", "method.name=relay,flood", "--vary", "network.loss=0,0.2"]
    runs = json.loads(nashnet("compare", PAPER, *INLINE, *varied, "--json", "--out", "all").stdout)
    assert [tuple(run["settings"].values()) for run in runs] == [
        (method, loss) for method in ("relay", "flood") for loss in (0, 0.2)
    ]
    nashnet(
        "run", PAPER, *INLINE, "--method", "relay", *settings(network__loss=0.2), "--out", "one"
    )
    assert runs[1]["result"]["players"] == result_of(tmp_path / "one")["players"]
    assert result_of(tmp_path / runs[1]["folder"]) == runs[1]["result"]
    with (tmp_path / "all/comparison.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert [int(row["bytes"]) for row in rows] == [run["result"]["bytes"] for run in runs]


def test_a_failed_run_does_not_stop_the_rest(nashnet, tmp_path):
    varied = ["--vary", "method=gradient-play,{name: consensus, alpha: 1, step: 9},=1+1,flood"]
    table = nashnet("compare", PAPER, *INLINE, *varied, "--out", "all", expect=1).stdout
    assert "needs a complete graph" in table
    with (tmp_path / "all/comparison.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["status"] for row in rows] == ["failed", "diverged", "failed", "converged"]
    assert rows[2]["method"] == "'=1+1"


@pytest.mark.parametrize(
    ("varied", "words"),
    [
        (["network.los=0,0.1"], "'loss'"),
        (["network.loss"], "KEY=V1,V2"),
        (["network.loss=0,,1"], "KEY=V1,V2"),
        (["network.loss=0", "network.loss=0.1"], "once"),
        (["network.seed=1..99999999999999999999"], "limit"),
        (["network.seed=1..100", "network.delay=0..10"], "limit"),
    ],
)
def test_a_bad_variation_starts_nothing(nashnet, tmp_path, varied, words):
    flags = [word for each in varied for word in ("--vary", each)]
    assert words in nashnet("compare", PAPER, *flags, "--out", "all", expect=2).stderr
    assert not (tmp_path / "all").exists()


def test_an_interrupt_keeps_the_runs_so_far(nashnet, tmp_path):
    process = nashnet.start(
        "compare", PAPER, *INLINE, "--vary", "runtime.pace=null,1,null", "--out", "all"
    )
    wait_until((tmp_path / "all/2-1/trace.csv").exists)
    process.send_signal(signal.SIGINT)
    process.finish(130)
    runs = json.loads((tmp_path / "all/comparison.json").read_text())
    assert [run["result"]["status"] for run in runs] == ["converged", "interrupted"]


@pytest.mark.parametrize("method", ["relay", "adaptive"])
def test_idle_players_and_plants_keep_their_bits_through_a_kill(nashnet, tmp_path, method):
    scenario = [PAPER, "--method", method, "--rounds", 80] + settings(
        network__activity="i/N",
        network__loss=0.1,
        game__dynamics="{order: 2, disturbance: i}",
        runtime__checkpoint_every=10,
    )
    nashnet("run", *scenario, *INLINE, "--out", "inline")
    process = nashnet.start("run", *scenario, *settings(runtime__pace=40), "--out", "killed")
    os.kill(agents_at(tmp_path / "killed", 15)["6"], signal.SIGKILL)
    process.finish()
    killed, inline = result_of(tmp_path / "killed"), result_of(tmp_path / "inline")
    assert killed["restarts"] == 1
    assert (killed["players"], killed["messages"]) == (inline["players"], inline["messages"])
    assert decisions_of(tmp_path / "killed") == [each["state"][0] for each in killed["players"]]
