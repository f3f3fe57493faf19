"""nashnet installed on a clean Debian 12, from its package and from its repository."""

import json

import pytest
from images import builder_image, commit_project, docker, needs_engine, run, runtime_image

pytestmark = needs_engine


def in_container(image, script, *options):
    return docker(
        *["run", "--rm", "--network=none", "--entrypoint=bash", *options, image, "-ec", script],
        stderr=None,
    )


def assert_solves_the_paper(printed):
    decisions = [player["decision"][0] for player in json.loads(printed)["players"]]
    assert decisions == pytest.approx([46 - 4 * i for i in range(1, 9)], abs=1e-6)


def test_the_package_brings_all_that_it_needs(nashnet, tmp_path):
    run("cpack", "-B", tmp_path, cwd=nashnet.path.parent)
    (package,) = tmp_path.glob("nashnet_*.deb")
    # The image is the bare base, and what apt installed for the package's dependencies.
    script = """
        dpkg --purge nashnet >&2
        dpkg --install /nashnet.deb >&2
        ls /usr/share/man/man1/nashnet.1.gz /usr/share/bash-completion/completions/nashnet >&2
        cd /srv
        nashnet run /usr/share/nashnet/examples/paper/scenario.yaml --json --quiet
    """
    options = ["--user=root", f"--volume={package}:/nashnet.deb:ro"]
    assert_solves_the_paper(in_container(runtime_image(), script, *options))


def test_the_image_has_a_plain_user_and_no_compiler():
    assert in_container(runtime_image(), "id -un; ! command -v g++ cmake") == "nashnet"


def test_a_clone_builds_installs_and_runs_with_the_checkout_gone(tmp_path):
    repository = commit_project(tmp_path / "nashnet")

    script = """
        git config --global safe.directory '*'
        git clone --quiet file:///repository /checkout
        /checkout/scripts/demo >&2
        cmake --install /checkout/build >&2
        rm -r /checkout
        cd /srv
        nashnet run /usr/local/share/nashnet/examples/paper/scenario.yaml --json --quiet
    """
    mount = f"--volume={repository}:/repository:ro"
    assert_solves_the_paper(in_container(builder_image(), script, mount))
