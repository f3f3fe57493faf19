"""The package's functions."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from . import _core
from ._costs import Function
from ._method import Method
from ._progress import ProgressBar
from ._result import Result
from ._run import RunOptions, interruptibly, play
from ._scenario import Scenario, Source

PathLike = str | os.PathLike[str]
Objective = str | Function | Mapping[Any, str | Function] | Sequence[str | Function]
Engine = Literal["inline", "processes"]


def solve(
    source: Any,
    *,
    cost: Objective | None = None,
    gradient: Objective | None = None,
    parameters: Mapping[str, Any] | None = None,
    shared: str | Sequence[str] | None = None,
    method: str | type[Method] | None = None,
    engine: Engine | None = None,
    tolerance: float | None = None,
    max_rounds: int | None = None,
    rounds: int | None = None,
    set: Mapping[str, Any] | None = None,
    plugin: PathLike | Iterable[PathLike] | None = None,
    out: PathLike | None = None,
    monitor: int | str | None = None,
    progress: bool | None = None,
    **game: Any,
) -> Result:
    """Seeks the Nash equilibrium of a game, with the same bits as `nashnet run`.

    Args:
        source: The path of a scenario or a topology, a NetworkX graph, a square matrix whose rows
            are the senders, or a list of (sender, listener) pairs. Players are numbered in the
            natural order of their names.
        cost: What each player minimises: a formula, or a function `f(i, x)` of the player's number
            and the joint decision, both counted from 0. A dict or a list gives one for each player.
        gradient: Likewise, the derivative in the player's own coordinates. Without it, a cost
            function is differentiated numerically.
        parameters: The formulas' values: numbers, arrays, pandas objects or dicts by node.
        shared: Constraints on all players, such as "sum(x) <= 160".
        method: A method's name, or a subclass of `Method`.
        engine: "inline", the default, or "processes".
        tolerance: For the verdict; by default 1e-9.
        max_rounds: When to give up.
        rounds: Play exactly this many, converged or not.
        set: Any keys of a scenario, as in {"network.loss": 0.3}. They are applied last.
        plugin: Files whose methods `method` may name.
        out: A new folder for checkpoints, data and the report. Without it no file is written.
        monitor: [HOST:]PORT of the live page, which needs `out`.
        progress: Whether to show a bar. By default, on a long run in a terminal or a notebook.
        **game: The other keys under `game`, such as payoff, size, lower, upper, start and players.

    Returns:
        The result, also if no equilibrium was found: look at `converged`.

    Raises:
        ValueError: For bad input. What your own function or method raises is passed on.
    """
    game |= {"cost": cost, "gradient": gradient, "parameters": parameters, "shared": shared}
    game |= {"tolerance": tolerance, "max_rounds": max_rounds, "rounds": rounds}
    return run(source, method, engine, set, plugin, out, monitor, progress, **game)[0]


def run(
    source: Any,
    method: str | type[Method] | None = None,
    engine: Engine | None = None,
    set: Mapping[str, Any] | None = None,
    plugin: PathLike | Iterable[PathLike] | None = None,
    out: PathLike | None = None,
    monitor: int | str | None = None,
    progress: bool | None = None,
    **game: Any,
) -> tuple[Result, _core.RunResult]:
    with Scenario() as scenario:
        _read(scenario, source, game, method, plugin, set)
        options = RunOptions(
            engine=engine or (set or {}).get("runtime.engine", "inline"),
            out=None if out is None else Path(out),
            monitor="" if monitor is None else str(monitor),
        )
        # So that the run's folder says which engine played it.
        scenario.set("runtime.engine", options.engine)
        bar = ProgressBar(progress, game.get("tolerance"), game.get("rounds"))
        return play(scenario, scenario.source, options, bar)


def resume(
    folder: PathLike,
    *,
    cost: Objective | None = None,
    payoff: Objective | None = None,
    gradient: Objective | None = None,
    method: type[Method] | None = None,
    plugin: PathLike | Iterable[PathLike] | None = None,
    engine: Engine = "inline",
    progress: bool | None = None,
) -> Result:
    """Goes on with the run in `folder` from its last checkpoint, with the same bits.

    A folder holds no code, so give the run's functions, class or plug-in again. The result is keyed
    by the players' names, and its trace starts at the checkpoint.
    """
    with Scenario() as scenario:
        scenario.source = Source(Path(folder, "inputs", "scenario.yaml"), text=None)
        scenario.use(method, plugin)
        given = {"cost": cost, "payoff": payoff, "gradient": gradient}
        scenario.read_objectives({key: each for key, each in given.items() if each is not None}, {})
        return play(scenario, None, RunOptions(engine, Path(folder), ""), ProgressBar(progress))[0]


def check(
    source: Any,
    *,
    method: str | type[Method] | None = None,
    set: Mapping[str, Any] | None = None,
    plugin: PathLike | Iterable[PathLike] | None = None,
    **game: Any,
) -> dict[str, Any]:
    """Runs nothing, and returns what `nashnet check --json` prints.

    That is the game's constants, which of the paper's assumptions hold, and the gains that would be
    chosen. The arguments are those of `solve`.
    """
    with Scenario() as scenario:
        _read(scenario, source, game, method, plugin, set)
        text = interruptibly(scenario, lambda: _core.check(scenario.source, scenario.costs))
    found: dict[str, Any] = json.loads(text)
    for player in found["players"]:
        player["node"] = scenario.node(player["name"])
    return found


def graph_info(source: Any, **topology: Any) -> dict[str, Any]:
    """Returns what `nashnet graph info --json` prints, with the graph's own nodes for its names.

    `source` is as for `solve`. The keywords are the keys under `topology`, such as `undirected`.
    """
    with Scenario() as scenario:
        scenario.read(source, {}, {f"topology.{key}": value for key, value in topology.items()})
        text = interruptibly(scenario, lambda: _core.graph_info(scenario.source))
    found: dict[str, Any] = json.loads(text)
    found["players"] = [scenario.node(name) for name in found["players"]]
    if "xi" in found:
        found["xi"] = {scenario.node(name): value for name, value in found["xi"].items()}
    return found


def _read(
    scenario: Scenario,
    source: Any,
    game: Mapping[str, Any],
    method: str | type[Method] | None,
    plugin: PathLike | Iterable[PathLike] | None,
    settings: Mapping[str, Any] | None,
) -> None:
    scenario.read(source, game, settings or {})
    if (name := scenario.use(method, plugin)) is not None:
        scenario.set("method.name", name)
