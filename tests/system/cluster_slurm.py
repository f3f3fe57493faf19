"""deploy/slurm on a controller and two nodes, in containers. scripts/test-clusters runs this."""

import json
import shutil
import uuid
from contextlib import ExitStack

import pytest
from deployment import bits, undisturbed
from images import build_image, docker, installing, libraries_image
from support import EXECUTABLE, PAPER, ROOT, result_of, settings, traced_rounds, wait_until

PATIENCE = 400
CONFIGURATION = """\
ClusterName=test
SlurmctldHost=head
SlurmUser=root
StateSaveLocation=/var/lib/slurm/slurmctld
SlurmdSpoolDir=/var/lib/slurm/slurmd
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
MpiDefault=none
SlurmdParameters=config_overrides
AuthInfo=cred_expire=20
ReturnToService=2
NodeName=node[1-2] CPUs=2
PartitionName=all Nodes=ALL Default=YES
"""
# As Debian's installer does, each host's own name is made to mean 127.0.1.1.
BOOT = """
printf '127.0.0.1 localhost\\n127.0.1.1 %s\\n' "$(hostname)" >/etc/hosts
install -d -o munge /run/munge && setpriv --reuid=munge --regid=munge --clear-groups munged
exec "$0" -D
"""


class Slurm:
    def __init__(self, home, cleanup):
        self.home, self.name = home, f"nashnet-slurm-{uuid.uuid4().hex[:8]}"
        packages = installing("munge", "slurm-client", "slurmctld", "slurmd")
        dockerfile = f"FROM {libraries_image()}\n{packages}RUN useradd --uid 4321 user\n"
        image = build_image("nashnet-test:slurm", dockerfile)
        (home / "slurm.conf").write_text(CONFIGURATION)
        shutil.copytree(PAPER.parent, home / "paper")
        shutil.copy(ROOT / "deploy/slurm", home)
        shutil.copy(EXECUTABLE, home / "nashnet")
        shutil.chown(home, 4321)

        docker("network", "create", "--internal", self.name)
        cleanup.callback(docker, "network", "rm", self.name)
        mounts = [f"{home}:/work", f"{home}/slurm.conf:/etc/slurm/slurm.conf:ro"]
        mounts += [f"{home}/nashnet:/usr/bin/nashnet:ro"]
        for host, daemon in {"node1": "slurmd", "node2": "slurmd", "head": "slurmctld"}.items():
            options = [f"--name={self.name}-{host}", f"--hostname={host}", "--init"]
            options += [f"--network={self.name}", f"--network-alias={host}"]
            options += [f"--volume={mount}" for mount in mounts]
            docker("create", *options, image, "sh", "-c", BOOT, daemon)
            cleanup.callback(docker, "rm", "--force", f"{self.name}-{host}")
            cleanup.callback(lambda host=host: print(docker("logs", f"{self.name}-{host}")))
            docker("start", f"{self.name}-{host}")
        wait_until(lambda: self("sinfo", "-h", "-o%D %t", expect=None) == "2 idle", PATIENCE)

    def __call__(self, *words, host="head", **options):
        user = ["--user=user", "--workdir=/work"]
        return docker("exec", *user, f"{self.name}-{host}", *words, **options)

    def submit(self, *options):
        resources = ["--nodes=2", "--ntasks=3"]
        job = self("sbatch", "--parsable", *resources, "slurm", "paper/scenario.yaml", *options)
        return job, self.home / f"runs/slurm-{job}"

    def finish(self, job, state="COMPLETED"):
        wait_until(lambda: not self("squeue", "-h", "-j", job), PATIENCE)
        log = (self.home / f"slurm-{job}.out").read_text()
        assert f"JobState={state}" in self("scontrol", "show", "job", job), log
        for node in ("node1", "node2"):
            assert "nashnet" not in docker("top", f"{self.name}-{node}", "-o", "pid,comm")
        return log


@pytest.fixture(scope="module")
def slurm(tmp_path_factory):
    with ExitStack() as cleanup:
        yield Slurm(tmp_path_factory.mktemp("home"), cleanup)


ROUNDS = ["--rounds", "1000", "--step", "0.01"]  # Far from converged, so every round shows.
# No checkpoint but the one that the signal earns.
SLOWLY = settings(runtime__pace=50, runtime__checkpoint_every=10**6)


def test_three_tasks_on_two_nodes_share_eight_players(slurm, nashnet):
    job, run = slurm.submit()
    assert "error:" not in slurm.finish(job)
    assert bits(result_of(run)) == undisturbed(nashnet, PAPER)
    agents = json.loads((run / "agents.json").read_text())
    assert len({(agent["host"], agent["pid"]) for agent in agents}) == 3
    assert {agent["host"] for agent in agents} == {"node1", "node2"}


def test_a_requeued_job_resumes_from_the_moment_of_the_signal(slurm, nashnet):
    job, run = slurm.submit(*ROUNDS, *SLOWLY)
    wait_until(lambda: max(traced_rounds(run)) >= 100, PATIENCE)
    slurm("scontrol", "requeue", job)
    log = slurm.finish(job)
    assert bits(result_of(run)) == undisturbed(nashnet, PAPER, *ROUNDS)
    assert result_of(run)["resumed_from"] >= 100, log


def test_a_cancelled_run_goes_on_in_a_job_of_another_size(slurm, nashnet):
    job, run = slurm.submit(*ROUNDS, *SLOWLY)
    wait_until(lambda: max(traced_rounds(run)) >= 100, PATIENCE)
    slurm("scancel", job)
    slurm.finish(job, "CANCELLED")
    again = [f"RUN=runs/{run.name}", "sbatch", "--parsable", "--ntasks=4", "slurm"]
    slurm.finish(slurm("env", *again))
    assert bits(result_of(run)) == undisturbed(nashnet, PAPER, *ROUNDS)
    assert result_of(run)["resumed_from"] >= 100


def test_bad_input_fails_the_job_and_says_why(slurm):
    job, _ = slurm.submit("--set", "stop.typo=1")
    assert "stop.typo" in slurm.finish(job, "FAILED")
