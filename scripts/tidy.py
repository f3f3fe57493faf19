"""Runs clang-tidy on the given files, skipping those that have passed before with the same content.

A header is checked through one source file that includes it. The record of passes is in the
user's cache folder and holds no absolute path, so all checkouts share it.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
PASSES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "nashnet" / "tidy"
INCLUDE = re.compile(rb'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)
# The compile commands are GCC's, and GCC is the judge of compiler warnings.
TIDY = ["clang-tidy", "--quiet", "--extra-arg=-w"]
# clang cannot read GCC's precompiled header. Without it, a missing #include shows too.
PRECOMPILED = re.compile(r" -include \S+| -fpch-preprocess")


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
        Unit(Path(name), unit.command)
        for unit in units
        if unit.source.parent.name == "Unity"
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


def passes(unit: Unit) -> bool:
    record = PASSES / unit.fingerprint()
    if record.exists():
        return True
    flags = shlex.split(PRECOMPILED.sub("", unit.command).partition(" -o ")[0])[1:]
    tidy = subprocess.run([*TIDY, unit.source, "--", *flags], capture_output=True, text=True)
    if tidy.returncode != 0:
        print(tidy.stdout or tidy.stderr, flush=True)
        return False
    record.touch()
    return True


def main() -> int:
    PASSES.mkdir(parents=True, exist_ok=True)
    units = units_covering([Path(name).resolve() for name in sys.argv[1:]])
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return 0 if all(list(pool.map(passes, units))) else 1


if __name__ == "__main__":
    sys.exit(main())
