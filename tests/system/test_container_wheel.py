"""The wheel, in a container that has Python and none of our libraries."""

import pytest
from images import base_image, copy_project, docker, kept, needs_engine, run
from support import ROOT

pytestmark = needs_engine

SCRIPT = """
    if /sbin/ldconfig -p | grep -E 'libzmq|libprotobuf|libfmt|libyaml-cpp' || command -v c++; then
        exit 1
    fi
    python3 -m venv --system-site-packages /tmp/venv
    /tmp/venv/bin/pip install --quiet --no-index /dist/*.whl
    cd /tmp
    venv/bin/python -c 'import nashnet
print(*nashnet.solve("/examples/paper/scenario.yaml", engine="processes").x)'
    venv/bin/nashnet check /examples/paper/scenario.yaml >/dev/null
    venv/bin/nashnet run /examples/paper/scenario.yaml --quiet --rounds 20 \\
        --plugin /examples/method/row_stochastic.py --method row-stochastic >/dev/null
"""


def python_image():
    def build(folder, options):
        (folder / "Dockerfile").write_text(
            f"FROM {base_image()}\nRUN apt-get -qq update && apt-get -qq install "
            "--no-install-recommends python3-numpy python3-venv && apt-get clean\n"
        )
        docker("build", *options, folder)

    return kept("nashnet-test:python", base_image(), ["deploy/local-base-image"], build)


def test_the_wheel_brings_all_that_it_needs(tmp_path):
    # ccache has every object from the main build.
    project = copy_project(tmp_path / "project")
    run(project / "scripts/wheel", "/usr/bin/python3")
    mounts = [f"--volume={project}/dist:/dist:ro", f"--volume={ROOT}/examples:/examples:ro"]
    printed = docker(
        "run", "--rm", "--network=none", *mounts, python_image(), "bash", "-ec", SCRIPT
    )
    decisions = [float(word) for word in printed.split()]
    assert decisions == pytest.approx([46 - 4 * i for i in range(1, 9)], abs=1e-6)
