"""Runs every combination of some settings."""

from __future__ import annotations

import html
import inspect
import itertools
import json
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _core
from ._adapter import name_of
from ._api import PathLike, run
from ._method import Method, MethodError
from ._result import Result, new_figure, plot_errors

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_COMBINATIONS = 1000


class Run(NamedTuple):
    settings: dict[str, Any]
    result: Result


class Comparison(list[Run]):
    """A pair (settings, result) for each combination. It prints as the command's table."""

    def __init__(self, runs: Iterable[Run], labels: list[str], table: str) -> None:
        super().__init__(runs)
        self._labels = dict(zip((id(run.result) for run in self), labels))
        self._table = table.rstrip()

    def plot(self) -> Figure:
        """A Matplotlib figure of each run's error."""
        figure = new_figure(7, 4)
        axes = figure.add_subplot(xlabel="round")
        plot_errors(axes, [(self._labels[id(result)], result) for _, result in self])
        axes.grid(alpha=0.3)
        return figure

    def __repr__(self) -> str:
        return self._table

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self._table)}</pre>"


class Choice(NamedTuple):
    value: Any
    shown: Any  # The value, or the label that it was given.
    text: str


def compare(
    source: Any, vary: Mapping[str, Iterable[Any]], *, out: PathLike | None = None, **common: Any
) -> Comparison:
    """Solves a game for every combination of the values in `vary`. The last key changes fastest.

    Args:
        source: As for `solve`.
        vary: The values to try for each dotted key, or for each argument of `solve`, such as
            `method` or `source`. A dict of values gives each a label.
        out: A new folder for each run's files, and the joint report and table.
        **common: The other arguments of `solve`.

    A combination that is refused is a failed result, and a ValueError if all are. What your own
    function or method raises is passed on.
    """
    choices = [_choices(key, values) for key, values in vary.items()]
    count = math.prod(map(len, choices))
    if not choices or not 0 < count <= MAX_COMBINATIONS:
        raise ValueError(f"vary must give 1 to {MAX_COMBINATIONS} combinations, and gives {count}")
    if out is not None and Path(out).exists() and any(Path(out).iterdir()):
        raise ValueError(f"{out} is not empty, and earlier runs are never overwritten")

    runs, rows, refusals = [], [], []
    for number, combination in enumerate(itertools.product(*choices), 1):
        chosen = dict(zip(vary, combination))
        folder = None if out is None else Path(out, f"{number:0{len(str(count))}}")
        try:
            result, native = run(**_arguments(chosen, source=source, out=folder, **common))
        except ValueError as error:
            # What comes from a user's code has a note of its player.
            if isinstance(error, MethodError) or hasattr(error, "__notes__"):
                raise
            refusals.append(error)
            native = _core.refusal(str(error))
            result = _without_history(native)
        runs.append(Run({key: choice.shown for key, choice in chosen.items()}, result))
        texts = {key: choice.text for key, choice in chosen.items()}
        rows.append((texts, native, str(result.out or "")))
    if len(refusals) == count:
        raise refusals[0]
    labels = [", ".join(f"{key} = {text}" for key, text in row[0].items()) for row in rows]
    return Comparison(runs, labels, _core.tabulate(rows, "" if out is None else str(out)))


def _choices(key: str, values: Any) -> list[Choice]:
    if isinstance(values, Mapping):
        return [Choice(value, label, str(label)) for label, value in values.items()]
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ValueError(f"vary[{key!r}] must be a list of values, not {values!r:.80}")
    values = list(values)
    texts = [_text(value) for value in values]
    if len(set(texts)) < len(texts):
        texts = [f"{text} ({number})" for number, text in enumerate(texts, 1)]
    return [Choice(value, value, text) for value, text in zip(values, texts)]


def _text(value: Any) -> str:
    if inspect.isclass(value) and issubclass(value, Method):
        return name_of(value)
    return " ".join(str(getattr(value, "__name__", value)).split())[:60]


def _arguments(chosen: Mapping[str, Choice], **arguments: Any) -> dict[str, Any]:
    settings = dict(arguments.get("set") or {})
    for key, choice in chosen.items():
        keyword = {"method.name": "method", "runtime.engine": "engine"}.get(key, key)
        is_setting = "." in keyword or keyword in ("topology", "network", "runtime", "stop")
        (settings if is_setting else arguments)[keyword] = choice.value
    return arguments | {"set": settings}


def _without_history(native: _core.RunResult) -> Result:
    nothing = {"trace": {}, "history": np.empty((0, 0)), "series": [], "warnings": [], "out": None}
    return Result.from_json(json.loads(native.json()), nodes=[], **nothing)
