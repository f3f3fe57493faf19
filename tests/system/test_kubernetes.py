"""deploy/kubernetes, as far as it can be checked without a cluster; see cluster_kubernetes.py."""

import shutil
import signal
import subprocess

import pytest
import yaml
from support import PAPER, ROOT

pytestmark = pytest.mark.skipif(not shutil.which("kubectl"), reason="kubectl is not installed")


@pytest.fixture
def manifests(nashnet, tmp_path):
    """What kubectl would apply after the steps in docs/deploying.md."""
    folder = shutil.copytree(ROOT / "deploy/kubernetes", tmp_path / "kubernetes")
    shutil.copytree(PAPER.parent, folder / "inputs", dirs_exist_ok=True)
    nashnet("keygen", folder / "inputs/key", "--if-missing")
    # Some builds of kubectl ask the user's cluster for its version first, so give it no network.
    offline = ["unshare", "--map-root-user", "--net"]
    if subprocess.run([*offline, "true"], capture_output=True).returncode != 0:
        offline = []
    return subprocess.check_output(
        [*offline, "kubectl", "kustomize", folder], text=True, timeout=60
    )


def validate(text, file):
    tools = subprocess.check_output(ROOT / "scripts/python-tools", text=True).strip()
    file.write_text(text)
    command = [f"{tools}/kubernetes-validate", "--strict", file]
    return subprocess.run(command, timeout=120).returncode


def test_the_manifests_follow_the_schemas(manifests, tmp_path):
    assert validate(manifests, tmp_path / "good.yaml") == 0
    assert validate(manifests.replace("parallelism:", "paralelism:"), tmp_path / "bad.yaml") != 0


def test_the_pods_name_only_objects_and_options_that_exist(manifests, nashnet):
    objects = list(yaml.safe_load_all(manifests))
    names = {(item["kind"], item["metadata"]["name"]) for item in objects}
    jobs = {item["metadata"]["name"]: item for item in objects if item["kind"] == "Job"}
    references = {
        "configMap": ("ConfigMap", "name"),
        "secret": ("Secret", "secretName"),
        "persistentVolumeClaim": ("PersistentVolumeClaim", "claimName"),
    }
    commands = {"nashnet-coordinator": ["coordinator", "resume"], "nashnet-agents": ["agent"]}

    for job, its_commands in commands.items():
        pod = jobs[job]["spec"]["template"]["spec"]
        for volume in pod["volumes"]:
            (source,) = volume.keys() - {"name"}
            kind, field = references[source]
            assert (kind, volume[source][field]) in names
        options = [word.split("=")[0] for word in pod["containers"][0]["args"] if "=" in word]
        for command in its_commands:
            usage = nashnet(command, "--help").stdout
            assert [option for option in options if option not in usage] == []


def test_disruptions_use_up_no_limit_and_dns_may_be_anywhere(manifests):
    objects = {
        (item["kind"], item["metadata"]["name"]): item for item in yaml.safe_load_all(manifests)
    }
    for job in ("nashnet-coordinator", "nashnet-agents"):
        eviction, deletion, *_ = objects["Job", job]["spec"]["podFailurePolicy"]["rules"]
        assert eviction["action"] == deletion["action"] == "Ignore"
        assert eviction["onPodConditions"][0]["type"] == "DisruptionTarget"
        assert deletion["onExitCodes"]["values"] == [128 + signal.SIGTERM]
    agents = objects["Job", "nashnet-agents"]["spec"]
    assert "backoffLimitPerIndex" in agents and "backoffLimit" not in agents
    (dns,) = [
        rule for rule in objects["NetworkPolicy", "nashnet"]["spec"]["egress"] if "ports" in rule
    ]
    assert "to" not in dns and {"protocol": "UDP", "port": 53} in dns["ports"]
