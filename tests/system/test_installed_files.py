"""The man page and the shell completion that `cmake --install` delivers."""

import os
import subprocess
from pathlib import Path

import pytest

COMMANDS = ["run", "coordinator", "agent", "check", "inject", "resume", "report", "init", "keygen"]


@pytest.fixture
def prefix(nashnet, tmp_path):
    build = Path(nashnet.path).parent
    if not (build / "cmake_install.cmake").exists():
        pytest.skip("$NASHNET is not in a build folder")
    install = ["cmake", "--install", build, "--component", "runtime", "--prefix", tmp_path / "usr"]
    subprocess.run(install, check=True)
    return tmp_path / "usr"


def test_the_man_page_describes_every_command(prefix):
    man = ["man", "--warnings", "--local-file", prefix / "share/man/man1/nashnet.1.gz"]
    page = subprocess.run(man, capture_output=True, text=True, env=os.environ | {"MANWIDTH": "200"})
    assert page.stderr == ""
    lines = [line.strip() for line in page.stdout.splitlines()]
    for command in [*COMMANDS, "graph info", "graph make"]:
        assert f"nashnet {command}" in lines
    assert "--topology" in page.stdout


@pytest.mark.parametrize(
    "typed, offered",
    [
        ("re", {"report", "resume"}),
        ("graph m", {"make"}),
        ("run game.yaml --top", {"--topology"}),
        ("agent --adv", {"--advertise"}),
        ("run game.yaml --method f", {"flood"}),
        ("run ga", set()),  # Left to the shell, which offers files.
    ],
)
def test_completion(prefix, typed, offered):
    script = """
        source "$0"
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _nashnet "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
        echo "${COMPREPLY[@]}"
    """
    files = [prefix / "share/bash-completion/completions/nashnet", prefix / "bin/nashnet"]
    printed = subprocess.check_output(["bash", "-c", script, *files, *typed.split()], text=True)
    assert set(printed.split()) == offered
