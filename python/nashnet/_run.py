"""Runs a scenario: keeps its history, shows its progress, and answers Ctrl-C."""

from __future__ import annotations

import json
import math
import re
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from . import _core
from ._arrays import Array
from ._files import EXECUTABLE
from ._method import MethodError
from ._progress import ProgressBar
from ._result import Result
from ._scenario import Scenario, Source

Value = TypeVar("Value")

# A longer history is thinned.
MAX_SAMPLES = 20_000
MAX_NUMBERS = 20_000_000
# How long Ctrl-C waits for C++ to come to a stop, in seconds.
STOP_GRACE = 0.8
METHOD_FAILED = re.compile(r"player .*?: the method .*? failed(?=:)")


@dataclass
class RunOptions:
    engine: str
    out: Path | None
    monitor: str
    executable: Path = EXECUTABLE

    def __post_init__(self) -> None:
        if self.engine not in ("inline", "processes"):
            raise ValueError(f"engine must be 'inline' or 'processes', not {self.engine!r}")


class Watcher:
    """Is told of each sample and warning, on the thread that runs."""

    def __init__(self, bar: ProgressBar) -> None:
        self.rows: list[dict[str, Any]] = []
        self.decisions: list[Array] = []
        self.warnings: list[str] = []
        self.stop = threading.Event()
        self._bar = bar
        self._seen, self._stride = 0, 1

    def on_sample(self, sample: str, series: dict[str, float], decisions: Array) -> None:
        row = json.loads(sample) | series
        self._bar.update(row)
        # The latest sample is always there, but stays only if it falls on the stride.
        if (self._seen - 1) % self._stride != 0:
            del self.rows[-1], self.decisions[-1]
        elif len(self.rows) >= min(MAX_SAMPLES, max(16, MAX_NUMBERS // decisions.size)):
            del self.rows[1::2], self.decisions[1::2]
            self._stride *= 2
            self._seen = 0
        self._seen += 1
        self.rows.append(row)
        self.decisions.append(decisions)

    def on_warning(self, warning: str) -> None:
        self.warnings.append(warning)

    def should_stop(self) -> bool:
        self._bar.draw()
        return self.stop.is_set()

    def trace(self) -> dict[str, np.ndarray]:
        names = {name: None for row in self.rows for name in row}
        columns = {name: [row.get(name) for row in self.rows] for name in names}
        return {
            name: np.array([math.nan if value is None else value for value in column])
            for name, column in columns.items()
        }


def interruptibly(
    scenario: Scenario, call: Callable[[], Value], stop: threading.Event | None = None
) -> Value:
    """Calls C++ so that Ctrl-C is answered even while it reads a large game or chooses its gains.

    Users' code stays on the calling thread, where it sees that thread's settings and is itself
    interrupted. Without any, the call goes to another thread, which may be left to finish alone.
    """
    if (
        scenario.costs
        or scenario.definitions
        or threading.current_thread() is not threading.main_thread()
    ):
        return call()
    values: list[Value] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def work() -> None:
        try:
            values.append(call())
        except BaseException as error:
            errors.append(error)
        done.set()

    worker = threading.Thread(target=work, name="nashnet")
    try:
        worker.start()
        # A signal that another thread has taken does not end a wait.
        while not done.wait(0.05):
            pass
    except BaseException:
        if stop is not None:
            stop.set()
            done.wait(STOP_GRACE)
        raise
    worker.join()
    if errors:
        raise errors.pop()
    return values[0]


def play(
    scenario: Scenario, source: Source | None, options: RunOptions, bar: ProgressBar
) -> tuple[Result, _core.RunResult]:
    """With no `source`, resumes the run in `options.out`."""
    watcher = Watcher(bar)
    try:
        native = interruptibly(
            scenario, lambda: _core.play(source, options, scenario.costs, watcher), watcher.stop
        )
    finally:
        bar.close()
    document = json.loads(native.json())
    raise_method_failure(scenario, document["message"])
    warnings = [scenario.reword(warning) for warning in watcher.warnings]
    if any(cost.is_single_precision for cost in scenario.costs.values()):
        warnings.append(
            "a function computes in float32, which is too coarse for the default tolerance; "
            "use float64"
        )
    result = Result.from_json(
        document,
        nodes=[scenario.node(player["name"]) for player in document["players"]],
        trace=watcher.trace(),
        history=np.array(watcher.decisions),
        series=[name for each in scenario.definitions for name in each.series],
        warnings=warnings,
        out=options.out,
    )
    return result, native


def raise_method_failure(scenario: Scenario, message: str) -> None:
    if not (failure := METHOD_FAILED.match(message)):
        return
    for definition in scenario.definitions:
        if error := definition.error_behind(message):
            error.add_note(failure[0])
            raise error
    raise MethodError(message)
