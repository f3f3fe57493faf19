"""Drives docker-compose in a copy of the project, as its user would."""

import json
import os
import shlex
import subprocess
import uuid

from images import IS_PREBUILT, build_arguments, copy_project, docker, run, runtime_image
from support import free_port, result_of, wait_until

# Root's files would hide a run that the project's owner cannot remove.
OWNER = os.getuid() or 4321
TIMEOUT = 180


class Compose:
    def __init__(self, folder):
        self.folder = copy_project(folder)
        os.chown(folder, OWNER, -1)
        self.name = f"nashnettest{uuid.uuid4().hex[:8]}"
        self.environment = os.environ | ({} if IS_PREBUILT else build_arguments())
        self.environment |= {
            "COMPOSE_PROJECT_NAME": self.name,
            "COMPOSE_HTTP_TIMEOUT": str(TIMEOUT),
            "NASHNET_IMAGE": self.name,
            "MONITOR_PORT": str(free_port()),
        }
        plugin = subprocess.run(["docker", "compose", "version"], capture_output=True)
        self.program = ["docker", "compose"] if plugin.returncode == 0 else ["docker-compose"]
        self.program = os.environ.get("NASHNET_TEST_COMPOSE", "").split() or self.program

    def __enter__(self):
        docker("tag", runtime_image(), self.name)
        return self

    def __exit__(self, *_):
        print(self("logs", "--no-color", expect=None))
        self("kill", expect=None)
        self("down", "--volumes", "--timeout=1")
        docker("rmi", "--no-prune", self.name)

    def __call__(self, *arguments, **options):
        return self.shell(*self.program, *arguments, **options)

    def shell(self, *command, timeout=TIMEOUT, **options):
        return run(*command, cwd=self.folder, env=self.environment, timeout=timeout, **options)

    def set(self, *options, **variables):
        self.environment |= {name: str(value) for name, value in variables.items()}
        self.environment["OPTIONS"] = shlex.join(options)

    def containers(self, service=None):
        labels = [f"project={self.name}"] + ([f"service={service}"] if service else [])
        filters = [f"--filter=label=com.docker.compose.{label}" for label in labels]
        return docker("ps", "--all", "--quiet", *filters).split()

    @property
    def coordinator(self):
        (container,) = self.containers("coordinator")
        return container

    @property
    def runs(self):
        return sorted(self.folder.glob("runs/*"))

    def last_round(self):
        traces = self.folder.glob("runs/*/trace.csv")
        rows = [row for trace in traces for row in trace.read_text().splitlines()[1:-1]]
        return int(rows[-1].split(",")[0]) if rows else 0

    def await_round(self, number):
        wait_until(lambda: self.last_round() >= number, TIMEOUT)

    def exit_code(self):
        """Waits until every container has stopped by itself, and gives the coordinator's code."""
        containers = self.containers()
        docker("wait", *containers, timeout=TIMEOUT)
        wait_until(lambda: not any(inspect(one)["State"]["Running"] for one in containers), TIMEOUT)
        return inspect(self.coordinator)["State"]["ExitCode"]

    def result(self):
        (only,) = self.runs
        return result_of(only)


def inspect(container):
    return json.loads(docker("inspect", container))[0]
