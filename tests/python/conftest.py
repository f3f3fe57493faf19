import json
import subprocess
import sys

import pytest


@pytest.fixture
def command(tmp_path):
    """Runs the package's `nashnet` command."""

    def run(*words, expect=0):
        words = [sys.executable, "-m", "nashnet", *map(str, words)]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, timeout=120)
        assert done.returncode == expect, done.stderr + done.stdout
        return json.loads(done.stdout) if "--json" in words else done.stderr

    return run
