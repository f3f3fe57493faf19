"""Presents a user's method to the C++ runtime."""

from __future__ import annotations

import contextlib
import inspect
import json
import traceback
import weakref
from collections import deque
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._arrays import Array, real_array, real_vector
from ._method import Heard, Method, Player
from ._state import State

PACKAGE = str(Path(__file__).parent)
KEPT_ERRORS = 16


def users_traceback(error: BaseException) -> str:
    """The traceback without this package's frames."""
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [frame for frame in report.stack if not frame.filename.startswith(PACKAGE)]
    return "".join(report.format()).rstrip()


def name_of(method: type[Method]) -> str:
    return str(getattr(method, "name", method.__name__))


def as_names(names: Any) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


class Definition:
    """A class of method, as the registry sees it."""

    def __init__(self, method: type[Method], name: str) -> None:
        self._method = method
        self._errors: deque[tuple[str, BaseException]] = deque(maxlen=KEPT_ERRORS)
        if missing := sorted(method.__abstractmethods__):
            raise ValueError(f"the method {name} must define {' and '.join(missing)}")
        parameters = list(inspect.signature(method).parameters.values())
        if not parameters:
            raise ValueError(f"the method {name} must define __init__(self, player)")
        self._parameters = {
            each.name: each
            for each in parameters[1:]
            if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
        }
        self.name = name
        self.options = list(self._parameters)
        self.takes_any_option = any(each.kind == each.VAR_KEYWORD for each in parameters)
        self.series = as_names(method.series)
        self.needs_out_degree = bool(method.needs_out_degree)
        code = getattr(inspect.unwrap(method.step), "__code__", None)
        self.source = f"{Path(code.co_filename).name}, line {code.co_firstlineno}" if code else ""

    def make(self, player: _core.Player, options: dict[str, float | str]) -> Adapter:
        typed = {key: self._typed(key, value) for key, value in options.items()}
        return Adapter(self._method, player, typed)

    def explain(self, error: BaseException) -> str:
        text = users_traceback(error).encode(errors="replace").decode()
        self._errors.append((text, error))
        return text

    def error_behind(self, message: str) -> BaseException | None:
        """The exception that a run's `message` tells of. Several runs may share this definition."""
        for text, error in reversed(list(self._errors)):
            if "".join(message.split()).endswith("".join(text.split())):
                return error
        return None

    def _typed(self, key: str, value: float | str) -> object:
        """An option comes as a float or as text. Its default or annotation may say which type."""
        parameter = self._parameters.get(key)
        hints = (type(parameter.default), parameter.annotation) if parameter else ()
        if isinstance(value, float):
            is_whole = value.is_integer() and not (float in hints or "float" in hints)
            value = int(value) if is_whole else value
            return str(value) if str in hints or "str" in hints else value
        if value.lower() in ("true", "false") and str not in hints:
            return value.lower() == "true"
        if value.startswith("[") and str not in hints:
            with contextlib.suppress(ValueError):
                return json.loads(value)
        return value


class Adapter:
    """One player's method, with every result checked and flattened."""

    def __init__(self, method: type[Method], native: _core.Player, options: dict[str, Any]) -> None:
        self._method: Method | None = None
        adapter = weakref.proxy(self)
        player = Player(native, lambda: getattr(adapter._method, "estimate", None))
        self._dimension = player.start.size
        self._method = self._rule = method(player, **options)
        self._state = State(self._rule, as_names(method.transient))
        self._shape: tuple[int, ...] = (0,)

    def estimate(self) -> Array:
        return real_vector(self._rule.estimate, self._dimension, "its estimate")

    def message(self) -> Array:
        values = real_array(self._rule.message(), "its message")
        self._shape = values.shape
        return values.reshape(-1)

    def step(self, received: list[tuple[int, float, Array]]) -> None:
        heard = []
        for sender, weight, values in received:
            # Messages travel flat. One of this player's own size gets its shape.
            if len(self._shape) > 1 and values.size == np.prod(self._shape):
                values = values.reshape(self._shape)
            heard.append(Heard((weight, values)))
            heard[-1].sender = sender
        try:
            self._rule.step(heard)
        except (ValueError, IndexError) as error:
            size = np.prod(self._shape, dtype=int)
            if odd := {
                sender: values.size for sender, _, values in received if values.size != size
            }:
                error.add_note(f"It sent {size} numbers, and heard these counts by sender: {odd}")
            raise

    def on_new_graph(self) -> None:
        self._rule.on_new_graph()

    def series(self) -> Array:
        names = as_names(type(self._rule).series)
        return np.array(
            [real_vector(getattr(self._rule, name), 1, f"its series {name}")[0] for name in names]
        )

    def save(self) -> Array:
        return self._state.save()

    def load(self, saved: Array) -> None:
        self._state.load(saved)
