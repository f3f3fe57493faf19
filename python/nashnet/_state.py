"""Checkpoints of a Python method's attributes.

A state is a JSON tree and the bytes of its arrays. Loading one runs no code that it names:
functions are those that `__init__` has just made, and classes those that the method already uses.
"""

from __future__ import annotations

import enum
import io
import json
import logging
import random
import sys
import types
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

import numpy as np

from ._arrays import Array
from ._method import Heard, Method, Player

FORMAT = 1
WORD = np.dtype("<u4")  # A checkpoint holds doubles, and a double holds any of these exactly.

PLAIN = (type(None), bool, int, float, str)
CONTAINERS = (list, tuple, set, frozenset, deque, dict, defaultdict, OrderedDict, Counter)
GENERATORS = (np.random.PCG64, np.random.PCG64DXSM, np.random.MT19937, np.random.Philox)
KNOWN = (*CONTAINERS, *GENERATORS, np.random.SFC64, types.SimpleNamespace, Heard)
# Taken to be the same in every round.
CONSTANT = (Player, types.ModuleType, io.IOBase, logging.Logger, PurePath, type, np.dtype)


def class_name(kind: type) -> str:
    return kind.__qualname__


def address(array: np.ndarray) -> int:
    return int(array.__array_interface__["data"][0])


class State:
    """Saves and loads the attributes of a method that has just been made."""

    def __init__(self, method: Method, transient: Iterable[str]) -> None:
        self.method = method
        self.transient = set(transient)
        module = sys.modules.get(type(method).__module__)
        defined = [
            each for each in getattr(module, "__dict__", {}).values() if isinstance(each, type)
        ]
        own = [each for each in defined if each.__module__ == type(method).__module__]
        self.classes = {class_name(each): each for each in (*own, *KNOWN)}
        self.constants: dict[str, object] = {}
        # This also refuses what cannot be saved at the start, and not some seconds into the run.
        Encoder(self, is_first=True).attributes(method, "self")

    def save(self) -> Array:
        encoder = Encoder(self)
        tree = json.dumps(encoder.attributes(self.method, "self")).encode()
        data = np.array([FORMAT, len(tree)], WORD).tobytes() + tree + encoder.buffer
        return np.frombuffer(data + bytes(-len(data) % WORD.itemsize), WORD).astype(np.float64)

    def load(self, saved: Array) -> None:
        try:
            if saved[0] != FORMAT:
                raise ValueError("it has another format")
            data, length = saved[2:].astype(WORD).tobytes(), int(saved[1])
            Decoder(self, data[length:]).attributes(self.method, json.loads(data[:length]))
        except (LookupError, TypeError, ValueError) as error:
            raise ValueError(f"the checkpoint does not fit this method: {error!r}") from None


class Encoder:
    """Makes the tree. A node is a plain value or [tag, ...]; a mutable one has a number."""

    def __init__(self, state: State, is_first: bool = False) -> None:
        self.state = state
        self.is_first = is_first
        self.buffer = bytearray()
        # Each value is held, so that no other takes its id.
        self.seen: dict[int, tuple[int, object]] = {id(state.method): (0, state.method)}

    def attributes(self, owner: object, path: str) -> dict[str, Any]:
        found = dict(getattr(owner, "__dict__", {}))
        for kind in type(owner).__mro__:
            for name, slot in vars(kind).items():
                if "__slots__" in vars(kind) and isinstance(slot, types.MemberDescriptorType):
                    found |= {name: getattr(owner, name)} if hasattr(owner, name) else {}
        skipped = self.state.transient if owner is self.state.method else ()
        return {
            name: self.encode(value, f"{path}.{name}")
            for name, value in found.items()
            if name not in skipped
        }

    def encode(self, value: Any, path: str) -> Any:
        if type(value) in PLAIN:
            return value
        if isinstance(value, np.generic):
            return ["scalar", self.encode(np.asarray(value), path)]
        if type(value) is complex:
            return ["complex", value.real, value.imag]
        if type(value) in (range, slice):
            ends = [self.encode(end, path) for end in (value.start, value.stop, value.step)]
            return [type(value).__name__, ends]
        if isinstance(value, enum.Enum):
            return ["enum", self.known_class(value, path), value.name]
        if isinstance(value, CONSTANT) or (callable(value) and not self.is_own_object(value)):
            return self.constant(value, path)
        if isinstance(value, tuple | frozenset):
            items = self.items(value, path)
            return ["tuple", self.known_class(value, path), items, self.attributes(value, path)]
        if id(value) in self.seen:
            return ["same", self.seen[id(value)][0]]
        number = len(self.seen)
        self.seen[id(value)] = number, value
        tag, *content = self.mutable(value, path)
        return [tag, number, *content]

    def mutable(self, value: Any, path: str) -> list[Any]:
        if type(value) is np.ndarray and value.dtype.kind in "biufcSU":
            return self.array(value, path)
        if isinstance(value, np.random.Generator):
            bits = value.bit_generator
            return ["generator", self.known_class(bits, path), self.encode(dict(bits.state), path)]
        if isinstance(value, np.random.RandomState):
            return ["random_state", self.encode(value.get_state(), path)]
        if type(value) is random.Random:
            return ["random", self.encode(value.getstate(), path)]
        if type(value) is deque:
            return ["deque", value.maxlen, self.items(value, path)]
        if type(value) in (list, set):
            return [type(value).__name__, self.items(value, path)]
        if type(value) in CONTAINERS:
            factory = self.encode(
                getattr(value, "default_factory", None), f"{path}.default_factory"
            )
            pairs = [
                [self.encode(key, path), self.encode(item, f"{path}[{key!r}]")]
                for key, item in value.items()
            ]
            return ["dict", class_name(type(value)), factory, pairs]
        if is_made_of_attributes(type(value)):
            return ["object", self.known_class(value, path), self.attributes(value, path)]
        raise self.refusal(value, path)

    def array(self, value: np.ndarray, path: str) -> list[Any]:
        base = value.base
        # A view stays one, since a write through it must still reach the array that it views.
        if type(base) is np.ndarray and base.flags.forc and value.size > 0:
            layout = [value.dtype.str, value.shape, address(value) - address(base), value.strides]
            return ["view", self.encode(base, path), *layout]
        order: Any = "F" if np.isfortran(value) else "C"
        offset = len(self.buffer)
        self.buffer += value.tobytes(order)
        return ["array", value.dtype.str, value.shape, offset, order]

    def items(self, values: Iterable[Any], path: str) -> list[Any]:
        return [self.encode(item, f"{path}[{k}]") for k, item in enumerate(values)]

    def constant(self, value: object, path: str) -> list[Any]:
        if self.is_first:
            self.state.constants[path] = value
        for place, known in self.state.constants.items():
            if known is value or (isinstance(value, types.MethodType) and known == value):
                return ["constant", place]
        if value in (list, dict, set, int, float):
            return ["builtin", value.__name__]
        raise self.refusal(value, path)

    def is_own_object(self, value: object) -> bool:
        kind = type(value)
        return is_made_of_attributes(kind) and kind.__module__ == type(self.state.method).__module__

    def known_class(self, value: object, path: str) -> str:
        kind = type(value)
        if self.is_first:
            self.state.classes.setdefault(class_name(kind), kind)
        if self.state.classes.get(class_name(kind)) is not kind:
            raise self.refusal(value, path)
        return class_name(kind)

    def refusal(self, value: object, path: str) -> TypeError:
        return TypeError(
            f"{path} is a {class_name(type(value))}, which a checkpoint cannot hold; keep what "
            "changes in numbers and NumPy arrays, and name in `transient` what __init__ makes again"
        )


def is_made_of_attributes(kind: type) -> bool:
    """Whether an object of this class holds nothing else, as one written in Python does."""
    return kind is types.SimpleNamespace or (
        kind is not object
        and all(
            each is object or "__slots__" in vars(each) or is_python_class(each)
            for each in kind.__mro__
        )
    )


def is_python_class(kind: type) -> bool:
    immutable_type = 1 << 8  # Py_TPFLAGS_IMMUTABLETYPE, which classes written in C have.
    return not kind.__flags__ & immutable_type and kind.__dictoffset__ != 0


class Decoder:
    def __init__(self, state: State, buffer: bytes) -> None:
        self.state = state
        self.buffer = buffer
        self.made: dict[int, Any] = {0: state.method}

    def attributes(self, owner: object, tree: dict[str, Any]) -> None:
        for name, node in tree.items():
            if name.startswith("__") and name.endswith("__"):
                continue
            object.__setattr__(owner, name, self.decode(node))

    def decode(self, node: Any) -> Any:
        classes = self.state.classes
        match node:
            case ["same", number]:
                return self.made[number]
            case ["constant", path]:
                return self.state.constants[path]
            case ["builtin", name]:
                return {"list": list, "dict": dict, "set": set, "int": int, "float": float}[name]
            case ["scalar", array]:
                return self.decode(array)[()]
            case ["complex", real, imaginary]:
                return complex(real, imaginary)
            case ["range" | "slice" as tag, ends]:
                return (range if tag == "range" else slice)(*map(self.decode, ends))
            case ["enum", name, member]:
                return classes[name].__members__[member]  # type: ignore[attr-defined]
            case ["tuple", name, items, attributes]:
                base: Any = tuple if issubclass(classes[name], tuple) else frozenset
                value = base.__new__(classes[name], [self.decode(item) for item in items])
                self.attributes(value, attributes)
                return value
            case [str(tag), number, *content]:
                return self.mutable(tag, number, content)
        return node

    def mutable(self, tag: str, number: int, content: list[Any]) -> Any:
        """A container is noted before it is filled, since what it holds may refer to it."""
        classes = self.state.classes
        value: Any
        match [tag, *content]:
            case ["array", dtype, shape, offset, order]:
                value = np.ndarray(shape, plain(dtype), self.buffer, offset, order=order).copy(
                    order
                )
            case ["view", base, dtype, shape, offset, strides]:
                value = np.ndarray(shape, plain(dtype), self.decode(base), offset, strides)
            case ["generator", name, state] if issubclass(classes[name], np.random.BitGenerator):
                value = np.random.Generator(classes[name]())
                value.bit_generator.state = self.decode(state)
            case ["random_state", state]:
                (value := np.random.RandomState()).set_state(self.decode(state))
            case ["random", state]:
                (value := random.Random()).setstate(self.decode(state))
            case ["set", items]:
                value = {self.decode(item) for item in items}
            case ["list", items]:
                value = self.made[number] = []
                value.extend(map(self.decode, items))
            case ["deque", longest, items]:
                value = self.made[number] = deque(maxlen=longest)
                value.extend(map(self.decode, items))
            case ["dict", name, factory, pairs] if classes[name] in CONTAINERS:
                value = self.made[number] = classes[name]()
                if factory is not None:
                    value.default_factory = self.decode(factory)
                for key, item in pairs:
                    decoded_key = self.decode(key)
                    value[decoded_key] = self.decode(item)
            case ["object", name, attributes]:
                kind = classes[name]
                is_namespace = kind is types.SimpleNamespace
                value = self.made[number] = kind() if is_namespace else object.__new__(kind)
                self.attributes(value, attributes)
            case _:
                raise ValueError(f"unknown entry {tag}")
        self.made[number] = value
        return value


def plain(name: str) -> np.dtype:
    """Never the type of Python objects, whose bytes would be taken for addresses."""
    dtype = np.dtype(name)
    if dtype.kind not in "biufcSU":
        raise ValueError(f"an array of {name}")
    return dtype
