"""Run folders on shared storage, and what a start that is cut short leaves behind."""

import fcntl
import os
import re
import resource
import shutil

import pytest
from deployment import write_game
from support import ROOT, agents_at, is_alive, result_of, settings, wait_until

INLINE = settings(runtime__engine="inline")


def test_the_lock_is_on_a_file_that_is_open_for_writing_as_nfs_needs(nashnet, tmp_path):
    run = tmp_path / "run"
    process = nashnet.start("run", write_game(tmp_path), *INLINE, "--hold", "--out", run)
    agents_at(run, 1)
    with (run / ".lock").open("r+") as other_host:
        with pytest.raises(BlockingIOError):
            fcntl.flock(other_host, fcntl.LOCK_EX | fcntl.LOCK_NB)
        process.terminate()
        process.finish(expect=143)
        fcntl.flock(other_host, fcntl.LOCK_EX | fcntl.LOCK_NB)
        assert "another nashnet" in nashnet("resume", run, expect=2).stderr
    nashnet("resume", run)


def test_a_folder_that_is_refused_is_left_as_it_was(nashnet, tmp_path):
    (tmp_path / "mine/inputs.partial").mkdir(parents=True)
    (tmp_path / "mine/notes").touch()
    nashnet("run", write_game(tmp_path), "--out", "mine", expect=2)
    nashnet("resume", "mine", expect=2)
    assert sorted(os.listdir(tmp_path / "mine")) == ["inputs.partial", "notes"]


def test_inputs_that_cannot_be_written_leave_nothing(nashnet, tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))

    error = nashnet("run", write_game(tmp_path), "--out", "run", expect=3, preexec_fn=limit).stderr
    assert "too large" in error and not (tmp_path / "run").exists()


def test_a_start_that_was_killed_is_made_again(nashnet, tmp_path):
    run = tmp_path / "run"
    (run / "inputs.partial").mkdir(parents=True)
    (run / "inputs.partial/scenario.yaml.partial").touch()
    (run / ".lock").touch()
    environment = os.environ | {"PATH": f"{nashnet.path.parent}:{os.environ['PATH']}"}
    script = [ROOT / "deploy/container/start-or-resume", run, "--listen=127.0.0.1:0", "--wait=0.1"]
    nashnet.start_other(*script, "--", write_game(tmp_path), env=environment).finish(expect=3)
    assert "agents are missing" in result_of(run)["message"]
    assert list(run.rglob("*.partial")) == []


@pytest.mark.skipif(not shutil.which("strace"), reason="strace is not installed")
def test_the_folder_is_synced_after_each_rename_that_must_last(nashnet, tmp_path):
    strace = ["strace", "-y", "-o", "calls", "-e", "trace=/^rename,fsync"]
    options = [*INLINE, "--rounds=3", *settings(runtime__checkpoint_every=2), "--out", "run"]
    environment = os.environ | {"ASAN_OPTIONS": "detect_leaks=0"}
    nashnet.start_other(
        *strace, nashnet.path, "run", write_game(tmp_path), *options, env=environment
    ).finish()
    calls = (tmp_path / "calls").read_text()
    for name in ("inputs", "checkpoint.bin", "result.json"):
        assert re.search(rf'"run/{name}".*= 0\nfsync\(\d+<{tmp_path}/run>\)', calls), name


def test_socket_folders_of_killed_runs_are_removed(nashnet, tmp_path_factory, tmp_path):
    temporary = tmp_path_factory.mktemp("t")
    environment = os.environ | {"TMPDIR": str(temporary)}
    (temporary / "nashnet-sockets-killed").mkdir()
    game, run = write_game(tmp_path), tmp_path / "run"
    process = nashnet.start("run", game, "--hold", "--out", run, env=environment)
    agents = list(agents_at(run, 1).values())
    (own,) = temporary.iterdir()
    (own / "socket of an agent that was killed").touch()
    process.kill()
    wait_until(lambda: not any(map(is_alive, agents)))
    assert list(temporary.iterdir()) == []
