"""The Docker images of the container tests, made once and kept until what they hold changes."""

import hashlib
import os
import re
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import pytest
from support import EXECUTABLE, ROOT

LABEL = "nashnet.test.content"
# Put the built executable into the image, in place of compiling it there.
IS_PREBUILT = bool(os.environ.get("NASHNET_TEST_PREBUILT"))


def run(*command, expect=0, timeout=1500, **options):
    """Runs a command to its end, and returns its output and errors as one text."""
    options.setdefault("input", "")
    done = subprocess.run(
        [str(word) for word in command],
        stdout=subprocess.PIPE,
        stderr=options.pop("stderr", subprocess.STDOUT),
        text=True,
        timeout=timeout,
        **options,
    )
    assert expect is None or done.returncode == expect, done.stdout
    return done.stdout.strip()


def docker(*arguments, **options):
    return run("docker", *arguments, **options)


def engine_answers():
    if not shutil.which("docker"):
        return False
    return subprocess.run(["docker", "info"], capture_output=True, timeout=60).returncode == 0


needs_engine = pytest.mark.skipif(not engine_answers(), reason="no Docker engine answers here")


def project_files(*paths):
    names = run("git", "ls-files", "-z", "-co", "--exclude-standard", *paths, cwd=ROOT)
    return sorted(name for name in names.split("\0") if (ROOT / name).is_file())


def copy_project(folder):
    """What a clone would hold if the work in progress were committed."""
    for name in project_files():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    return folder


def commit_project(folder):
    """A repository whose branch main holds the same."""
    git = ["git", "-C", copy_project(folder)]
    git += ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    run(*git, "init", "--initial-branch=main")
    run(*git, "add", "--all")
    run(*git, "commit", "--no-gpg-sign", "--message=Snapshot")
    return folder


def kept(tag, parent, paths, build):
    """Calls build(folder, options) unless `tag` is made of this parent and these files already."""
    digest = hashlib.sha256(docker("inspect", "--format={{.Id}}", parent).encode())
    for name in project_files(*paths):
        digest.update(name.encode() + (ROOT / name).read_bytes())
    label = f"{LABEL}={tag}-{digest.hexdigest()}"
    if not docker("images", "--quiet", f"--filter=label={label}", tag):
        # Before and not after, since `docker-compose up --build` reuses the new stages.
        docker("image", "prune", "--force", f"--filter=label={LABEL}", expect=None)
        with tempfile.TemporaryDirectory() as folder:
            build(Path(folder), ["--force-rm", "--tag", tag, "--label", label])
    return tag


@cache
def base_image():
    return run(ROOT / "deploy/local-base-image", stderr=None)


def toolchain_image():
    """The base, and nothing but git and the packages that scripts/build would install."""

    def build(folder, options):
        shutil.copytree(ROOT / "scripts", folder / "scripts")
        (folder / "Dockerfile").write_text(
            f"FROM {base_image()}\nCOPY scripts /tmp/scripts\n"
            "RUN /tmp/scripts/install-packages build git && apt-get clean\n"
        )
        docker("build", *options, folder)

    return kept("nashnet-test:toolchain", base_image(), ["scripts/packages/build.txt"], build)


LAYERS = ["core", "formats", "proto", "transport", "report", "agent", "coordinator", "api", "cli"]
PRODUCT = [*LAYERS, "cmake", "CMakeLists.txt", "CMakePresets.json", "scripts/build"]


@cache
def builder_image():
    """The toolchain with this machine's compiled objects in its ccache."""

    def build(folder, options):
        context = folder / "context"
        (context / "objects").mkdir(parents=True)
        export = {"CCACHE_REMOTE_STORAGE": f"file:{context}/objects", "CCACHE_RESHARE": "1"}
        run(copy_project(folder / "project") / "scripts/build", env=os.environ | export)
        # ccache takes the locale for a part of the command.
        names = [name for name in os.environ if name == "LANG" or name.startswith("LC_")]
        locale = " ".join(f'{name}="{os.environ[name]}"' for name in names)
        (context / "Dockerfile").write_text(
            f"FROM {toolchain}\nCOPY objects /objects\n"
            f"ENV CCACHE_REMOTE_STORAGE=file:/objects {locale}\n"
        )
        docker("build", *options, context)

    toolchain = toolchain_image()
    return kept("nashnet-test:builder", toolchain, PRODUCT, build)


def build_arguments():
    return {"BASE_IMAGE": base_image(), "BUILD_IMAGE": builder_image()}


def build_image(tag, dockerfile, *files):
    """Docker's own cache keeps the steps that have not changed."""
    with tempfile.TemporaryDirectory() as folder:
        for file in files:
            shutil.copy(file, folder)
        Path(folder, "Dockerfile").write_text(dockerfile)
        docker("build", "--force-rm", "--tag", tag, folder)
    return tag


def installing(*packages):
    return (
        "RUN apt-get -qq update && DEBIAN_FRONTEND=noninteractive apt-get -qq install"
        f" --no-install-recommends {' '.join(packages)} >/dev/null && apt-get clean\n"
    )


@cache
def libraries_image():
    """The base, and the packages of the libraries that the built executable needs."""
    names = re.findall(r"NEEDED\s+(lib\S+)", run("objdump", "-p", EXECUTABLE))
    owners = run("dpkg", "--search", *(f"*-linux-gnu/{name}" for name in names))
    packages = sorted({line.partition(":")[0] for line in owners.splitlines()})
    return build_image("nashnet-test:libraries", f"FROM {base_image()}\n" + installing(*packages))


@cache
def prebuilt_image():
    """Like the last stage of deploy/Dockerfile, around the built executable."""
    scripts = sorted((ROOT / "deploy/container").iterdir())
    dockerfile = f"""FROM {libraries_image()}
        RUN useradd --uid 10001 --user-group --home-dir /runs --no-create-home nashnet \\
         && install -d -o nashnet -g nashnet /runs && install -d /var/lib/nashnet
        COPY {" ".join(script.name for script in scripts)} /usr/local/bin/
        COPY {EXECUTABLE.name} /usr/bin/nashnet
        USER 10001:10001
        ENTRYPOINT ["nashnet"]
    """
    return build_image("nashnet-test:prebuilt", dockerfile, EXECUTABLE, *scripts)


@cache
def runtime_image():
    """What deploy/Dockerfile makes."""
    if IS_PREBUILT:
        return prebuilt_image()

    def build(folder, options):
        options += [f"--build-arg={name}={value}" for name, value in build_arguments().items()]
        docker("build", *options, "--file=deploy/Dockerfile", ".", cwd=copy_project(folder))

    paths = ["deploy/Dockerfile", "deploy/container"]
    return kept("nashnet-test:runtime", builder_image(), paths, build)
