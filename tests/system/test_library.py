"""Builds examples/library as a user's own project."""

import pytest
from images import commit_project, run
from support import ROOT, decisions_of, free_port

EXAMPLE = ROOT / "examples/library"


def decisions_in(output):
    return [float(line.split()[1]) for line in output.splitlines()[1:]]


def assert_is_the_equilibrium(rates):
    for rate, worth in zip(rates, (4, 2, 3), strict=True):
        assert (sum(rates) + rate) / 10 == pytest.approx(worth / (1 + rate), abs=1e-4)


def test_find_package_gives_a_program_that_plays_alone_or_joins(nashnet, tmp_path):
    prefix, build = tmp_path / "prefix", tmp_path / "build"
    run("cmake", "--install", nashnet.path.parent, "--prefix", prefix)
    assert {path.name for path in prefix.rglob("*.hpp")} == {"method.hpp", "nashnet.hpp"}
    run("cmake", "-G", "Ninja", "-S", EXAMPLE, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", build)
    alone = decisions_in(run(build / "congestion"))
    assert_is_the_equilibrium(alone)

    address = f"127.0.0.1:{free_port()}"
    processes = [nashnet.start("agent", "--coordinator", address) for _ in range(2)]
    processes.append(nashnet.start_other(build / "congestion", address))
    nashnet("coordinator", EXAMPLE / "scenario.yaml", "--listen", address, "--out", "run")
    for process in processes:
        process.finish()
    assert decisions_of(tmp_path / "run") == pytest.approx(alone, abs=1e-4)


def test_fetch_content_links_and_runs(tmp_path):
    repository = commit_project(tmp_path / "repository")
    configure = ["cmake", "-G", "Ninja", "-S", EXAMPLE, f"-DNASHNET_GIT=file://{repository}"]
    run(*configure, "-B", tmp_path / "cloned")
    plan = run("ninja", "-C", tmp_path / "cloned", "-t", "commands", "congestion").splitlines()
    assert "libnashnet.so" in plan[-1] and not any("/tests/" in command for command in plan)

    # With the flags and the relative paths of scripts/build, ccache has every object already.
    (tmp_path / "cached.cmake").write_text(
        "include(${PROJECT_SOURCE_DIR}/cmake/release_settings.cmake)\n"
        "list(PREPEND CMAKE_CXX_COMPILER_LAUNCHER env -C ${PROJECT_BINARY_DIR})\n"
    )
    configure += [
        "-DCMAKE_BUILD_TYPE=Release",
        f"-DFETCHCONTENT_SOURCE_DIR_NASHNET={repository}",
        f"-DFETCHCONTENT_BASE_DIR={repository}",
        f"-DCMAKE_PROJECT_nashnet_INCLUDE={tmp_path}/cached.cmake",
    ]
    run(*configure, "-B", tmp_path / "build")
    run("cmake", "--build", tmp_path / "build", "--target", "congestion", "--parallel", 2)
    assert_is_the_equilibrium(decisions_in(run(tmp_path / "build/congestion")))


def test_missing_packages_are_named_together(tmp_path):
    absent = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("CLI11", "pugixml")]
    printed = run("cmake", "-S", ROOT, "-B", tmp_path, *absent, expect=1)
    assert "sudo apt-get install libcli11-dev libpugixml-dev\n" in printed
