"""Builds examples/library as a user's own project."""

import pytest
from images import commit_project, run
from support import ROOT, decisions_of, free_port

EXAMPLE = ROOT / "examples/library"


def decisions_in(output):
    return [float(line.split()[1]) for line in output.splitlines()[1:]]


def test_find_package_gives_a_program_that_plays_alone_or_joins(nashnet, tmp_path):
    prefix, build = tmp_path / "prefix", tmp_path / "build"
    run("cmake", "--install", nashnet.path.parent, "--prefix", prefix)
    assert [path.name for path in prefix.rglob("*.hpp")] == ["nashnet.hpp"]
    run("cmake", "-G", "Ninja", "-S", EXAMPLE, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", build)
    alone = decisions_in(run(build / "congestion"))
    load = sum(alone)
    for rate, worth in zip(alone, (4, 2, 3), strict=True):
        assert (load + rate) / 10 == pytest.approx(worth / (1 + rate), abs=1e-4)

    address = f"127.0.0.1:{free_port()}"
    processes = [nashnet.start("agent", "--coordinator", address) for _ in range(2)]
    processes.append(nashnet.start_other(build / "congestion", address))
    nashnet("coordinator", EXAMPLE / "scenario.yaml", "--listen", address, "--out", "run")
    for process in processes:
        process.finish()
    assert decisions_of(tmp_path / "run") == pytest.approx(alone, abs=1e-4)


def test_fetch_content_gives_the_same_target(tmp_path):
    repository = commit_project(tmp_path / "repository")
    # It stops short of compiling all of nashnet once more.
    build = tmp_path / "build"
    run("cmake", "-G", "Ninja", "-S", EXAMPLE, "-B", build, f"-DNASHNET_GIT=file://{repository}")
    plan = run("ninja", "-C", build, "-t", "commands", "congestion").splitlines()
    assert "libnashnet.so" in plan[-1] and not any("/tests/" in command for command in plan)
    run("ninja", "-C", build, "CMakeFiles/congestion.dir/congestion.cpp.o")
