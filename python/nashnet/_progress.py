"""A progress bar for long runs."""

from __future__ import annotations

import math
import os
import sys
import time
from collections.abc import Mapping
from typing import Any, TextIO

DELAY = 1.0  # Seconds before it first shows.
INTERVAL = 0.2
WIDTH = 20


def interactive_stream() -> TextIO | None:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if hasattr(shell, "kernel"):
        return sys.stdout  # A notebook shows standard error as a warning.
    is_terminal = getattr(sys.stderr, "isatty", lambda: False)()
    return sys.stderr if is_terminal and os.environ.get("TERM") != "dumb" else None


class ProgressBar:
    """One line that is redrawn, and wiped at the end. By default only a person is shown it."""

    def __init__(self, show: bool | None, tolerance: Any = None, rounds: Any = None) -> None:
        self._stream = None if show is False else interactive_stream()
        if show and self._stream is None:
            self._stream = sys.stderr
        self._tolerance = tolerance if isinstance(tolerance, float) else 1e-9
        self._rounds = rounds if isinstance(rounds, int | float) else None
        self._due = time.monotonic() + (0 if show else DELAY)
        self._sample: Mapping[str, Any] | None = None
        self._largest = 0.0
        self._drawn = 0

    def update(self, sample: Mapping[str, Any]) -> None:
        self._sample = sample
        self._largest = max(self._largest, error_of(sample))
        self.draw()

    def draw(self) -> None:
        if self._stream is None or self._sample is None or time.monotonic() < self._due:
            return
        self._due = time.monotonic() + INTERVAL
        fraction = min(max(self._fraction(self._sample), 0), 1)
        bar = ("#" * int(fraction * WIDTH)).ljust(WIDTH, ".")
        self._write(
            f"nashnet [{bar}] {fraction:4.0%}  round {self._sample['round']:,}  "
            f"error {error_of(self._sample):.1e}"
        )

    def close(self) -> None:
        if self._drawn:
            self._write("", end="\r")
        self._stream = None

    def _fraction(self, sample: Mapping[str, Any]) -> float:
        if self._rounds:
            return float(sample["round"] / self._rounds)
        # The error falls about exponentially.
        if not 0 < self._tolerance < self._largest or error_of(sample) == 0:
            return 0
        return math.log(self._largest / error_of(sample), self._largest / self._tolerance)

    def _write(self, line: str, end: str = "") -> None:
        print(f"\r{line:{max(self._drawn, 1)}}", end=end, file=self._stream, flush=True)
        self._drawn = len(line)


def error_of(sample: Mapping[str, Any]) -> float:
    """Relative to the size of the decisions. What is not finite is None, and counts as nothing."""
    largest = max(sample[key] or 0 for key in ("residual", "disagreement", "violation"))
    return float(largest / (sample["scale"] or 1))
