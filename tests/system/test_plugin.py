"""A method in C++, built against the public header alone."""

import json
import os
import signal
import subprocess

import pytest
from support import ROOT, agents_at, decisions_of, free_port, result_of, settings

SOURCE = ROOT / "examples/method/mix_and_step.cpp"
ENERGY = ROOT / "examples/energy/scenario.yaml"
FAULTS = settings(network__loss=0.2, network__delay=1, runtime__checkpoint_every=20)


@pytest.fixture(scope="module")
def plugin(tmp_path_factory):
    library = tmp_path_factory.mktemp("plugin") / "mix_and_step.so"
    flags = ["-std=c++20", "-shared", "-fPIC", "-fvisibility=hidden", f"-I{ROOT}/api/include"]
    subprocess.run(["c++", *flags, SOURCE, "-o", library], check=True, timeout=300)
    return library


def playing(plugin):
    return [ENERGY, "--plugin", plugin, "--method", "mix-and-step"]


def test_a_killed_agent_and_a_stopped_run_change_no_bit(nashnet, tmp_path, plugin):
    nashnet("run", *playing(plugin), *FAULTS, "--set=runtime.engine=inline", "--out=inline")
    nashnet("run", ENERGY, "--out=builtin")
    expected = decisions_of(tmp_path / "inline")
    assert expected == pytest.approx(decisions_of(tmp_path / "builtin"), rel=1e-6)

    run = nashnet.start("run", *playing(plugin), *FAULTS, "--set=runtime.pace=300", "--out=run")
    os.kill(min(agents_at(tmp_path / "run", 50).values()), signal.SIGKILL)
    agents_at(tmp_path / "run", 250)
    run.terminate()
    run.finish(expect=143)
    assert "--plugin" in nashnet("resume", "run", expect=2).stderr
    nashnet("resume", "run", "--plugin", plugin)
    assert decisions_of(tmp_path / "run") == expected
    assert result_of(tmp_path / "run")["restarts"] == 1


def test_an_exception_ends_the_run_and_its_remote_agents(nashnet, plugin):
    address = f"127.0.0.1:{free_port()}"
    count = len(json.loads(nashnet("check", ENERGY, "--json").stdout)["players"])
    words = ["agent", "--coordinator", address, "--plugin", plugin]
    agents = [nashnet.start(*words) for _ in range(count)]
    flags = ["--set=method.rate=fast", "--listen", address, "--json"]
    result = json.loads(nashnet("coordinator", *playing(plugin), *flags, expect=3).stdout)
    assert result["message"].startswith("player ") and "rate must be a number" in result["message"]
    assert result["restarts"] == 0
    assert 3 in [agent.wait(60) for agent in agents]


def test_what_is_no_plugin_is_bad_input(nashnet, tmp_path, plugin):
    (tmp_path / "other.so").write_bytes(plugin.read_bytes().replace(b"plugin_v1", b"plugin_v9"))
    (tmp_path / "cut.so").write_bytes(plugin.read_bytes()[:40])
    for file, words in {
        "missing.so": "no plug-in file",
        "other.so": "nashnet_plugin_v1",
        "cut.so": "cannot load",
        SOURCE: "c++ -std=c++20",
    }.items():
        assert words in nashnet("check", ENERGY, "--plugin", file, expect=2).stderr
