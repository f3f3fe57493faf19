"""Turns Python's arguments into a scenario and its settings, as the command line gives them."""

from __future__ import annotations

import contextlib
import inspect
import json
import math
import numbers
import os
import re
import tempfile
import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from types import TracebackType
from typing import Any

import numpy as np

from . import _core, _plugins
from ._adapter import Definition
from ._arrays import real_array
from ._costs import Function, FunctionCost
from ._graphs import name_of, read_graph
from ._method import Method

OBJECTIVES = ("cost", "payoff", "gradient")
# The keywords that are not keys of `game`.
OTHER_KEYS = (
    {key: f"stop.{key}" for key in ("tolerance", "max_rounds", "rounds")}
    | {
        key: f"topology.{key}"
        for key in ("undirected", "unit_weights", "largest_component", "matrix_rows")
    }
    | {"title": "title"}
)
PER_PLAYER_KEYS = ("size", "lower", "upper", "start")
# From this many numbers on, an array goes by a file, since YAML is slow to read and limited.
LARGE_ARRAY = 2000


@dataclass
class Source:
    """A ScenarioSource of the C++ library."""

    file: Path = Path("the scenario")
    text: str | None = "game: {}"
    topology: Path | None = None
    settings: list[str] = field(default_factory=list)


def is_scenario(path: Path) -> bool:
    if path.suffix.lower() in (".yaml", ".yml"):
        return True
    if not path.is_file() or path.suffix.lower() not in (".json", ".txt", ""):
        return False
    with path.open("rb") as file:
        text = file.read(4 << 20).replace(b"\0", b"")  # UTF-16 has a zero beside each letter.
    return re.search(rb'(^\W*|")topology"?\s*:\s*["{\w./]', text, re.MULTILINE) is not None and (
        re.search(rb'"(links|edges|nodes)"\s*:\s*\[', text) is None
    )


class Scenario(contextlib.ExitStack):
    """What one call hands to C++. Its files and methods last until the end of its `with` block."""

    def __init__(self) -> None:
        super().__init__()
        self.source = Source()
        self.costs: dict[str, FunctionCost] = {}
        self.definitions: list[Definition] = []
        self._nodes: dict[
            str, Hashable
        ] = {}  # By name. Empty for a file, whose names are its nodes.
        self._labels: dict[str, str] = {}  # What messages call each unnamed file.
        self._rows_are_senders = True

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        at: TracebackType | None,
    ) -> None:
        super().__exit__(kind, error, at)
        # Only an error of the library's is reworded; a user's function has left a note on its own.
        if type(error) is ValueError and len(error.args) == 1 and not hasattr(error, "__notes__"):
            error.args = (self.reword(str(error)),)

    def reword(self, message: str) -> str:
        """Leaves out the flags and files by which the arguments reached the library."""
        if flag := re.match(r"--set '([\w.]*)", message):
            # The flag's value is quoted up to this length, and may hold anything.
            longest = len("--set '...': ") + 60
            ends = [each.end() for each in re.finditer("': ", message[:longest])]
            section = flag[1].partition(".")[0]
            end = next(
                (end for end in ends if message.startswith(section, end)), ends[0] if ends else 0
            )
            message = message[end:]
        message = re.sub(r"^the scenario(:\d+)?: ", "", message)
        for path, label in self._labels.items():
            message = re.sub(rf"{path}\b(:\d+)?", label, message)
        return message

    @cached_property
    def names(self) -> list[str]:
        """The players, in their order."""
        return _core.player_names(self.source)

    def node(self, name: str) -> Hashable:
        return self._nodes.get(name, name)

    def read(self, source: Any, keywords: Mapping[str, Any], settings: Mapping[str, Any]) -> None:
        if not isinstance(settings, Mapping):
            raise ValueError("`set` must be a dict, as in {'method.step': 0.1}")
        keywords = {key: value for key, value in keywords.items() if value is not None}
        moved = {place: keywords.pop(key) for key, place in OTHER_KEYS.items() if key in keywords}
        settings = moved | dict(settings)
        self._rows_are_senders = settings.get("topology.matrix_rows") != "listeners"
        if isinstance(source, str | os.PathLike) and is_scenario(Path(source)):
            self.source = Source(Path(source), text=None)
        elif isinstance(source, str | os.PathLike):
            self.source.topology = Path(source)
        else:
            graph = read_graph(source, self._rows_are_senders)
            self._nodes = graph.names()
            self.source.topology = self._unnamed_file(graph.as_node_link(), "the graph")
            self.set("topology.format", "json")

        # The topology comes first, since it decides who the players are.
        for key, value in settings.items():
            if str(key).startswith("topology"):
                is_file = key == "topology.file" or (
                    key == "topology" and not isinstance(value, Mapping)
                )
                self.set(key, self._with_graph_files(value, is_file))
        self._read_keywords(keywords)
        for key, value in settings.items():
            if not str(key).startswith("topology"):
                self.set(key, value)

    def set(self, key: str, value: Any) -> None:
        self.source.settings.append(f"{key}={self._yaml(value, key)}")

    def use(self, method: Any, plugins: Any) -> str | None:
        """Registers users' methods, and returns the name of `method`."""
        for file in [plugins] if isinstance(plugins, str | os.PathLike) else plugins or []:
            self.definitions += self.enter_context(_plugins.registered(Path(file)))
        if method is None or isinstance(method, str):
            return method
        if not (inspect.isclass(method) and issubclass(method, Method)):
            raise ValueError(
                f"method must be a name or a subclass of nashnet.Method, not {method!r}"
            )
        self.definitions += self.enter_context(_plugins.registered(method))
        return self.definitions[-1].name

    def read_objectives(self, given: Mapping[str, Any], players: Mapping[str, Any]) -> None:
        """`given` has each of cost, payoff and gradient for everyone, or one for each player."""
        common = {key: value for key, value in given.items() if is_single(value)}
        own = {
            name: {key: keys[key] for key in OBJECTIVES if key in keys}
            for name, keys in players.items()
        }
        for key, value in given.items():
            if key not in common:
                for name, each in self._by_player(value, key).items():
                    own.setdefault(name, {}).setdefault(key, each)

        has_common_function = any(map(callable, common.values()))
        if has_common_function:
            # Or else the run's folder would hold a formula that was never played.
            for key in OBJECTIVES:
                self.set(f"game.{key}", None)
        else:
            for key, formula in common.items():
                self.set(f"game.{key}", formula)
        if not has_common_function and not own:
            return
        for number, name in enumerate(self.names):
            chosen = own.pop(name, None) or (common if has_common_function else {})
            if any(map(callable, chosen.values())):
                self.costs[name] = function_cost(name, number, chosen)
            else:
                for key, formula in chosen.items():
                    self.set(f"game.players.{name}.{key}", formula)
        if own:
            raise ValueError(f"the graph has no player {next(iter(own))}")

    def _read_keywords(self, keywords: dict[str, Any]) -> None:
        players = self._by_player(keywords.pop("players", {}), "players")
        for name, keys in players.items():
            for key, value in entries(keys, f"players[{name}]"):
                if key not in OBJECTIVES:
                    self.set(f"game.players.{name}.{key}", value)
        objectives = {key: keywords.pop(key) for key in OBJECTIVES if key in keywords}
        if {"cost", "payoff"} <= objectives.keys():
            raise ValueError("give a cost or a payoff, not both")
        self.read_objectives(objectives, players)
        for key, value in keywords.items():
            if key in ("parameters", "define"):
                for name, each in entries(value, key):
                    self._warn_of_order(each, name)
                    self.set(f"game.{key}.{name}", each)
            else:
                if key in PER_PLAYER_KEYS:
                    self._warn_of_order(value, key)
                self.set(f"game.{key}", value)

    def _by_player(self, value: Any, key: str) -> dict[str, Any]:
        if hasattr(value, "items"):
            return {name_of(node): each for node, each in value.items()}
        if not isinstance(value, Iterable) or len(value := list(value)) != len(self.names):
            raise ValueError(
                f"{key} must be a dict by node, or a list with an entry for each player"
            )
        self._warn_of_order(value, key)
        return dict(zip(self.names, value))

    def _warn_of_order(self, value: Any, key: str) -> None:
        """Where nodes are not indices, a list may well be meant in the graph's own order."""
        is_list = isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim)
        if not is_list or len(value) != len(self._nodes) or all(map(str.isdigit, self._nodes)):
            return
        if list(self._nodes) != self.names:
            warnings.warn(
                f"{key} is taken in the natural order of the players' names "
                f"({', '.join(self.names[:4])}, ...), which is not the order of the graph's nodes; "
                "a dict by node leaves no doubt",
                stacklevel=caller_level(),
            )

    def _with_graph_files(self, value: Any, is_file: bool) -> Any:
        """In a schedule, a `file` may be a graph."""
        if is_file and not isinstance(value, str | os.PathLike):
            content = read_graph(value, self._rows_are_senders).as_node_link()
            return self._unnamed_file(content, "a graph of the schedule")
        if isinstance(value, Mapping):
            return {key: self._with_graph_files(each, key == "file") for key, each in value.items()}
        if isinstance(value, list | tuple):
            return [self._with_graph_files(each, False) for each in value]
        return value

    def _unnamed_file(self, content: bytes | np.ndarray, label: str) -> Path:
        file = self.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        if isinstance(content, bytes):
            file.write(content)
        else:
            np.save(file, content)
        file.flush()
        path = f"/proc/self/fd/{file.fileno()}"
        self._labels[path] = label
        return Path(path)

    def _yaml(self, value: Any, key: str, is_whole: bool = True) -> str:
        if value is None:
            return "null"
        if isinstance(value, bool | np.bool_):
            # Among a game's numbers, a mask is 0 and 1.
            return json.dumps(int(value) if key.startswith("game.parameters") else bool(value))
        if isinstance(value, str | os.PathLike):
            return json.dumps(os.fspath(value), ensure_ascii=False)
        if isinstance(value, numbers.Integral):
            return str(int(value))
        if isinstance(value, numbers.Real):
            if math.isnan(value):
                raise ValueError(f"{key} holds NaN; fill in what is missing")
            return repr(float(value)).replace("inf", ".inf")
        if hasattr(value, "to_numpy") and hasattr(value, "index"):
            return self._yaml(self._from_pandas(value), key, is_whole)
        if isinstance(value, Mapping):
            pairs = (
                f"{self._yaml(name_of(name), key)}: {self._yaml(each, key, False)}"
                for name, each in value.items()
            )
            return "{" + ", ".join(pairs) + "}"
        if hasattr(value, "toarray"):
            value = value.toarray()
        if is_whole and key.startswith("game.") and (table := large_table(value)) is not None:
            return self._yaml({"file": self._unnamed_file(table, key)}, key)
        if hasattr(value, "tolist"):
            return self._yaml(value.tolist(), key, False)
        if isinstance(value, Iterable) and not isinstance(value, bytes | set | frozenset):
            return "[" + ", ".join(self._yaml(each, key, False) for each in value) + "]"
        raise ValueError(f"{key} must be a number, a formula, a list or a dict, not {value!r:.80}")

    def _from_pandas(self, value: Any) -> Any:
        """By name where the labels are the players', and else by position."""
        if value.ndim == 2 and self._names_players(value.columns):
            labelled = {name_of(label): label for label in value.columns}
            if missing := [name for name in self.names if name not in labelled]:
                raise ValueError(f"the table has no column for player {missing[0]}")
            value = value[[labelled[name] for name in self.names]]
        if not self._names_players(value.index):
            return value.to_numpy()
        if not value.index.is_unique:
            raise ValueError(f"player {value.index[value.index.duplicated()][0]} has two rows")
        rows = dict(zip(map(name_of, value.index), value.to_numpy()))
        return (
            np.array([rows[name] for name in self.names]) if rows.keys() == {*self.names} else rows
        )

    def _names_players(self, index: Any) -> bool:
        labels = {name_of(label) for label in index}
        if labels == {*self.names}:
            return True
        if all(map(str.isdigit, labels)):  # Such as hours, or pandas' own row numbers.
            is_default = sorted(map(int, labels)) == list(range(len(index)))
            return (
                len(index) == len(self.names)
                and not is_default
                and not labels.isdisjoint(self.names)
            )
        return not labels.isdisjoint(self.names)


def is_single(objective: Any) -> bool:
    return callable(objective) or isinstance(objective, str | numbers.Real)


def entries(value: Any, key: str) -> Iterable[tuple[str, Any]]:
    if not hasattr(value, "items"):
        raise ValueError(f"{key} must be a dict, not {value!r:.80}")
    return ((str(name), each) for name, each in value.items())


def function_cost(name: str, number: int, given: Mapping[str, Function]) -> FunctionCost:
    if not all(map(callable, given.values())):
        raise ValueError(f"give player {name}'s {' and '.join(given)} as formulas or as functions")
    value = given.get("cost", given.get("payoff"))
    return FunctionCost(name, number, value, given.get("gradient"), -1 if "payoff" in given else 1)


def large_table(value: Any) -> np.ndarray | None:
    """`value` as a large array of finite numbers that a table's reader gives back unchanged."""
    with contextlib.suppress(ValueError, TypeError):
        array = real_array(value, "")
        is_table = array.ndim in (1, 2) and min(array.shape) > 1
        if is_table and array.size >= LARGE_ARRAY and np.isfinite(array).all():
            return array
    return None


def caller_level() -> int:
    """The `stacklevel` of the first frame outside this package."""
    frame, level = inspect.currentframe(), 0
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level
