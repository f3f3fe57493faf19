"""Runs clang-tidy on the given files, skipping those that have passed before with the same content.

Most of its time goes to library headers, so it reads several source files as one. A header is
checked through one source file that includes it. The record of passes is in the
user's cache folder and holds no absolute path, so all checkouts share it.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
PASSES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "nashnet" / "tidy"
INCLUDE = re.compile(rb'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)
# The compile commands are GCC's, and GCC is the judge of compiler warnings.
TIDY = ["clang-tidy", "--quiet", "--extra-arg=-w", f"--config-file={ROOT / '.clang-tidy'}"]
# clang cannot read GCC's precompiled header.
PRECOMPILED = re.compile(r" -include \S+| -fpch-preprocess")
# What a line that is not indented declares.
DECLARED = re.compile(
    r"^(?!namespace)(?:(?:class|struct|enum class|using) (\w+)|\w[^(=;{\n]*?[ &*](\w+) ?[(={;])",
    re.MULTILINE,
)
BATCH_SIZE = 16


@dataclass(frozen=True)
class Unit:
    """One entry of compile_commands.json."""

    source: Path
    command: str

    def files(self) -> set[Path]:
        """The source and every header of this project that it includes, directly or not."""
        folders = [Path(name) for name in re.findall(r"(?:-I|-isystem )(\S+)", self.command)]
        folders = [folder for folder in folders if folder.is_relative_to(ROOT)]
        found, waiting = {self.source}, [self.source]
        while waiting:
            file = waiting.pop()
            places = [file.parent, *folders]
            candidates = {place / name for place in places for name in included_by(file)}
            new = {header for header in candidates - found if header.is_file()}
            found |= new
            waiting += new
        return found

    def flags(self) -> tuple[str, ...]:
        return tuple(shlex.split(PRECOMPILED.sub("", self.command).partition(" -o ")[0])[1:])

    def names(self) -> set[str]:
        return {kind or other for kind, other in DECLARED.findall(self.source.read_text())}

    def fingerprint(self) -> str:
        digest = hashlib.sha256(settings() + self.command.replace(str(ROOT), "").encode())
        for file in sorted(self.files()):
            digest.update(file.read_bytes())
        return digest.hexdigest()


@cache
def included_by(file: Path) -> list[str]:
    return [name.decode() for name in INCLUDE.findall(file.read_bytes())]


@cache
def settings() -> bytes:
    version = subprocess.check_output(["clang-tidy", "--version"]).splitlines()[0]
    return version + (ROOT / ".clang-tidy").read_bytes()


def units_covering(files: list[Path]) -> list[Unit]:
    entries = json.loads((BUILD / "compile_commands.json").read_text())
    units = [Unit(Path(entry["file"]), entry["command"]) for entry in entries]
    # A unity source only includes others, and each of those is checked by itself.
    units += [
        Unit(ROOT / name, unit.command)
        for unit in units
        if unit.source.parent.name == "units"
        for name in included_by(unit.source)
    ]
    units = [unit for unit in units if not unit.source.is_relative_to(BUILD)]
    chosen = [unit for unit in units if unit.source in files]
    covered = {file for unit in chosen for file in unit.files()}
    for file in files:
        if file in covered:
            continue
        if unit := next((unit for unit in units if file in unit.files()), None):
            chosen.append(unit)
            covered |= unit.files()
        else:
            print(f"clang-tidy: {file.relative_to(ROOT)} is not part of the build", file=sys.stderr)
    return chosen


def batches_of(units: list[Unit]) -> list[list[Unit]]:
    """Each has the same flags throughout, and seems to declare no name twice."""
    batches: list[tuple[list[Unit], set[str]]] = []
    for unit in sorted(units, key=lambda unit: unit.source):
        names = unit.names()
        for batch, taken in batches:
            if len(batch) < BATCH_SIZE and batch[0].flags() == unit.flags() and not names & taken:
                batch.append(unit)
                taken |= names
                break
        else:
            batches.append(([unit], names))
    return [batch for batch, _ in batches]


def passes(batch: list[Unit]) -> bool:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as joined:
        joined.writelines(f'#include "{unit.source}"\n' for unit in batch)
        joined.flush()
        command = [*TIDY, joined.name, "--", *batch[0].flags()]
        tidy = subprocess.run(command, capture_output=True, text=True)
    if tidy.returncode == 0:
        for unit in batch:
            (PASSES / unit.fingerprint()).touch()
        return True
    if len(batch) > 1 and "[clang-diagnostic-error]" in tidy.stdout:
        # The files may only clash with each other.
        half = len(batch) // 2
        return all([passes(batch[:half]), passes(batch[half:])])
    print(tidy.stdout or tidy.stderr, flush=True)
    return False


def main() -> int:
    PASSES.mkdir(parents=True, exist_ok=True)
    units = units_covering([Path(name).resolve() for name in sys.argv[1:]])
    changed = [unit for unit in units if not (PASSES / unit.fingerprint()).exists()]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return 0 if all(list(pool.map(passes, batches_of(changed)))) else 1


if __name__ == "__main__":
    sys.exit(main())
