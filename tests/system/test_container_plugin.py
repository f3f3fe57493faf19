"""A user's method under docker-compose."""

import json
import shutil
import subprocess

import pytest
from compose import Compose
from deployment import PLAYERS, bits, write_game
from images import docker, needs_engine, runtime_image
from support import ROOT

pytestmark = needs_engine


@pytest.fixture
def compose(tmp_path):
    with Compose(tmp_path / "project") as compose:
        yield compose


def test_a_shared_library_plays_with_the_same_bits(compose, nashnet, tmp_path):
    plugin, scenario = tmp_path / "my method.so", write_game(tmp_path / "game")
    flags = ["-std=c++20", "-shared", "-fPIC", f"-I{ROOT}/api/include", "-o", plugin]
    subprocess.run(["c++", ROOT / "examples/method/mix_and_step.cpp", *flags], check=True)
    options = ["--plugin", plugin, "--method", "mix-and-step", "--rounds", 200]
    compose.shell("deploy/up", scenario, *options)
    here = json.loads(nashnet("run", scenario, *options, "--json").stdout)
    assert compose.result()["method"]["name"] == "mix-and-step"
    assert bits(compose.result()) == bits(here)


def test_a_python_file_plays_once_the_image_has_python(compose, nashnet, tmp_path):
    package = nashnet.path.parent / "python/nashnet"
    if not package.exists():
        pytest.skip("the Python package has not been built")
    plugin, scenario = "examples/method/row_stochastic.py", write_game(tmp_path / "game")
    options = ["--method=row-stochastic", "--rounds=200"]
    compose.set(*options, PLUGIN=plugin, SCENARIO=scenario, INPUTS=scenario.parent, PLAYERS=PLAYERS)
    assert "no Python" in compose("up")
    compose("down", "--volumes")

    # What deploy/build-python would compile again.
    shutil.copytree(package, tmp_path / "image/nashnet")
    (tmp_path / "image/Dockerfile").write_text(
        f"FROM {runtime_image()}\nUSER root\n"
        "RUN apt-get -qq update && apt-get -qq install --no-install-recommends python3-numpy\n"
        "COPY nashnet /usr/lib/python3/dist-packages/nashnet\nUSER 10001:10001\n"
    )
    docker("build", "--force-rm", "--tag", compose.name, tmp_path / "image")
    log = compose("up")
    assert compose.exit_code() == 0, log
    result = compose.result()
    assert (result["method"]["name"], result["rounds"]) == ("row-stochastic", 200)
