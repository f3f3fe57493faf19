"""deploy/kubernetes on a one-node cluster in a container. scripts/test-clusters runs this."""

import json
import os
import shutil
import uuid

import pytest
import yaml
from deployment import bits, undisturbed
from images import base_image, build_image, docker, installing, prebuilt_image
from support import PAPER, ROOT, result_of, traced_rounds, wait_until

PATIENCE = 900
PACKAGES = ["containerd", "containernetworking-plugins", "dnsmasq-base", "iproute2", "iptables"]
PACKAGES += ["mount", "openssl"]
CAPABILITIES = ["SYS_ADMIN", "NET_ADMIN", "SYS_PTRACE", "DAC_READ_SEARCH"]
ROUNDS = 2000
VOLUME = """\
apiVersion: v1
kind: PersistentVolume
metadata: {name: runs}
spec:
  capacity: {storage: 1Gi}
  accessModes: [ReadWriteOnce]
  local: {path: /work/runs}
  nodeAffinity:
    required:
      nodeSelectorTerms:
        - matchExpressions: [{key: kubernetes.io/hostname, operator: In, values: [node]}]
"""


class Cluster:
    def __init__(self, folder):
        self.folder, self.name = folder, f"nashnet-kubernetes-{uuid.uuid4().hex[:8]}"

    def start(self, ip_version):
        node = build_image("nashnet-test:node", f"FROM {base_image()}\n{installing(*PACKAGES)}")
        pause = f'FROM {base_image()}\nUSER 65535\nENTRYPOINT ["sleep", "infinity"]\n'
        images = [prebuilt_image(), build_image("nashnet-test:pause", pause)]
        docker("save", f"--output={self.folder}/images.tar", *images)
        shutil.copy(ROOT / "tests/system/kubernetes-node", self.folder)
        (self.folder / "runs").mkdir()

        options = [f"--name={self.name}", "--hostname=node", "--network=none", "--init"]
        options += ["--cgroupns=private", "--sysctl=net.ipv6.conf.all.disable_ipv6=0"]
        options += [f"--cap-add={name}" for name in CAPABILITIES]
        options += [f"--security-opt={kind}=unconfined" for kind in ("seccomp", "apparmor")]
        tools = os.environ["NASHNET_CLUSTER_TOOLS"]
        mounts = [f"{self.folder}:/work", f"{tools}/bin:/usr/local/bin:ro"]
        options += [
            f"--volume={each}" for each in (*mounts, "/var/lib/containerd", "/var/lib/kubelet")
        ]
        docker("run", "--detach", *options, node, "/work/kubernetes-node", ip_version)
        wait_until(lambda: " Ready" in self("get", "nodes", expect=None), PATIENCE)
        self("apply", "--filename=-", input=VOLUME)

    def __call__(self, *words, **options):
        return docker("exec", "--interactive", self.name, "kubectl", *words, **options)

    def get(self, *words):
        return json.loads(self("get", *words, "--output=json"))

    def pods(self, component):
        selectors = [f"--selector=app.kubernetes.io/component={component}"]
        found = self.get("pods", *selectors, "--field-selector=status.phase=Running")["items"]
        return [pod["metadata"]["name"] for pod in found]

    def evict(self, pod):
        eviction = {"apiVersion": "policy/v1", "kind": "Eviction", "metadata": {"name": pod}}
        route = f"/api/v1/namespaces/default/pods/{pod}/eviction"
        self("create", "--raw", route, "--filename=-", input=json.dumps(eviction))


@pytest.fixture(params=["4", "6"], ids="IPv{}".format)
def cluster(request, tmp_path):
    cluster = Cluster(tmp_path)
    try:
        cluster.start(request.param)
        yield cluster
    finally:
        print(docker("logs", cluster.name, expect=None))
        print(cluster("get", "jobs,pods,events", expect=None))
        docker("rm", "--force", "--volumes", cluster.name)


def prepare(nashnet, folder):
    """The steps of docs/deploying.md, with no failure allowed and the address that DNS knows."""
    manifests = shutil.copytree(ROOT / "deploy/kubernetes", folder / "kubernetes")
    shutil.copytree(PAPER.parent, manifests / "inputs", dirs_exist_ok=True)
    nashnet("keygen", manifests / "inputs/key", "--if-missing")
    scenario = manifests / "inputs/scenario.yaml"
    changes = {
        "method": {"alpha": 2, "step": 0.01},
        "stop": {"rounds": ROUNDS},
        "runtime": {"pace": 40, "restarts": 0, "checkpoint_every": 10**6},
    }
    scenario.write_text(yaml.safe_dump(yaml.safe_load(scenario.read_text()) | changes))

    def patch(kind, path, value):
        operation = json.dumps([{"op": "add", "path": path, "value": value}])
        return {"target": {"kind": kind, "name": "nashnet-coordinator"}, "patch": operation}

    file = manifests / "kustomization.yaml"
    kustomization = yaml.safe_load(file.read_text())
    kustomization["images"] = [{"name": "nashnet", "newName": "nashnet-test", "newTag": "prebuilt"}]
    kustomization["patches"] = [
        patch("Service", "/spec/clusterIP", (folder / "service-address").read_text().strip()),
        patch("Job", "/spec/backoffLimit", 0),
    ]
    file.write_text(yaml.safe_dump(kustomization))
    return scenario


def test_a_run_outlives_the_deletion_and_eviction_of_its_pods(cluster, nashnet, tmp_path):
    scenario, run = prepare(nashnet, tmp_path), tmp_path / "runs/run"
    cluster("apply", "--kustomize=/work/kubernetes")

    def reach(round_):
        wait_until(lambda: max(traced_rounds(run)) >= round_, PATIENCE)

    reach(100)
    cluster("delete", "pod", cluster.pods("agent")[0])
    reach(500)
    cluster.evict(cluster.pods("agent")[-1])
    reach(900)
    cluster("delete", "pod", *cluster.pods("coordinator"))
    reach(1300)
    cluster.evict(*cluster.pods("coordinator"))
    cluster("wait", "jobs", "--all", "--for=condition=complete", f"--timeout={PATIENCE}s")

    result = result_of(run)
    assert bits(result) == undisturbed(nashnet, scenario, "--set", "runtime.pace=null")
    assert result["restarts"] == 2 and result["resumed_from"] >= 1300
