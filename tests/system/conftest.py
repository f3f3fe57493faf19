import contextlib
import os
import signal
import subprocess

import pytest
from support import EXECUTABLE


class Process(subprocess.Popen):
    """A command in the background, in a process group of its own. Its output goes to `log`."""

    def __init__(self, words, log, **options):
        self.log = log
        with log.open("wb") as output:
            defaults = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
            super().__init__(words, start_new_session=True, **{**defaults, **options})

    def output(self):
        return self.log.read_text(errors="replace")

    def finish(self, expect=0, seconds=120):
        assert self.wait(seconds) == expect, self.output()
        return self.output()


class Nashnet:
    """Runs the executable in `folder`."""

    def __init__(self, folder):
        self.path = EXECUTABLE
        self.folder = folder
        self.started = []

    def __call__(self, *args, expect=0, **options):
        options = {"cwd": self.folder, "timeout": 120, "stdin": subprocess.DEVNULL, **options}
        done = subprocess.run(
            [self.path, *map(str, args)], capture_output=True, text=True, check=False, **options
        )
        assert done.returncode == expect, done.stderr + done.stdout
        return done

    def start(self, *args, **options):
        return self.start_other(self.path, *args, **options)

    def start_other(self, *words, **options):
        log = self.folder / f"process-{len(self.started)}.log"
        self.started.append(Process(list(map(str, words)), log, **{"cwd": self.folder, **options}))
        return self.started[-1]

    def stop_all(self):
        # SIGTERM first, so that a run removes its sockets.
        for kind in (signal.SIGTERM, signal.SIGKILL):
            for process in self.started:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, kind)
            for process in self.started:
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(3)


@pytest.fixture
def nashnet(tmp_path):
    runner = Nashnet(tmp_path)
    yield runner
    runner.stop_all()
