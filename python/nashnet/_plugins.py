"""Loads plug-ins, and keeps users' methods registered for as long as a run needs them."""

from __future__ import annotations

import contextlib
import inspect
import itertools
import sys
import threading
import types
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from pathlib import Path

from . import _core
from ._adapter import Definition, name_of
from ._method import Method

# -P keeps the current folder out of the search for modules.
LAUNCHER = [sys.executable, "-P", "-m", "nashnet"]


class PluginError(ValueError):
    """The file was run, but its methods cannot be used."""


@dataclass
class Registration:
    origin: Hashable  # The class, or a plug-in's path and content.
    definitions: list[Definition]
    runs: int = 0


_lock = threading.RLock()
# C++ holds no reference to a definition, so this does.
_registrations: list[Registration] = []


def _names_in_use() -> set[str]:
    return {each.name for known in _registrations for each in known.definitions}


def _run_file(file: Path, source: bytes) -> list[type[Method]]:
    """Runs it as a module, with the modules beside it in reach, and writes no __pycache__."""
    module = types.ModuleType(f"nashnet_plugin_{file.stem}")
    module.__file__ = str(file)
    sys.modules[module.__name__] = module
    folder = str(file.absolute().parent)
    sys.path.insert(0, folder)
    try:
        exec(compile(source, file, "exec", dont_inherit=True), vars(module))
    finally:
        sys.path.remove(folder)
    return [
        each
        for each in vars(module).values()
        if inspect.isclass(each) and issubclass(each, Method) and each is not Method
    ]


def _register_plugin(file: Path, source: bytes) -> list[Definition]:
    classes = _run_file(file, source)
    if not classes:
        raise PluginError(f"{file}: a plug-in must define a subclass of nashnet.Method")
    # An incomplete class is a base for the others, if there are any. Of two with one name, the
    # later is most likely a subclass that is meant to replace the earlier.
    complete = [each for each in classes if not inspect.isabstract(each)] or classes
    by_name = {name_of(each): each for each in complete}
    try:
        if taken := sorted(by_name.keys() & _names_in_use()):
            raise ValueError(f"another method called {taken[0]} is in use; rename one")
        definitions = [Definition(each, name) for name, each in by_name.items()]
    except ValueError as error:
        raise PluginError(f"{file}: {error}") from None
    try:
        _core.register_plugin(file, definitions, LAUNCHER)
    except ValueError as error:
        for name in by_name:
            _core.unregister_method(name)
        raise PluginError(str(error)) from None
    return definitions


def _register_class(method: type[Method]) -> list[Definition]:
    # A run on another thread may be playing another class of the same name.
    name, taken = name_of(method), _names_in_use()
    names = itertools.chain([name], (f"{name}-{k}" for k in itertools.count(2)))
    definition = Definition(method, next(each for each in names if each not in taken))
    _core.register_method(definition)
    return [definition]


def _acquire(what: type[Method] | Path) -> Registration:
    source = what.read_bytes() if isinstance(what, Path) else b""
    origin = (what.absolute(), source) if isinstance(what, Path) else what
    with _lock:
        known = next((each for each in _registrations if each.origin == origin), None)
        if known is None:
            made = (
                _register_plugin(what, source) if isinstance(what, Path) else _register_class(what)
            )
            _registrations.append(known := Registration(origin, made))
        known.runs += 1
        return known


def load_for_good(file: Path) -> None:
    _acquire(file)


@contextlib.contextmanager
def registered(what: type[Method] | Path) -> Iterator[list[Definition]]:
    """Lets scenarios name a class, or the methods of a plug-in. Yields those written in Python."""
    if isinstance(what, Path) and _core.is_shared_library(what):
        _core.load_shared_library(what)
        yield []
        return
    known = _acquire(what)
    try:
        yield known.definitions
    finally:
        with _lock:
            known.runs -= 1
            if known.runs == 0:
                for definition in known.definitions:
                    _core.unregister_method(definition.name)
                _registrations.remove(known)
