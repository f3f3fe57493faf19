"""What a user's method is made of."""

from __future__ import annotations

import abc
from collections.abc import Callable, Sequence
from typing import ClassVar

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, real_vector


class MethodError(ValueError):
    """A user's method has failed, and there is no exception of its own to pass on."""


class Player:
    """What one player knows. Players are numbered from 0, and `x` is always a joint decision.

    Attributes:
        name: Its name in the topology.
        number: Its place among the players.
        N: How many players there are.
        own: The indices of its own coordinates in `x`.
    """

    def __init__(self, native: _core.Player, estimate: Callable[[], ArrayLike | None]) -> None:
        self._native = native
        self._estimate = estimate
        self._dimension = native.start().size
        self.name = native.name()
        self.number = native.number()
        self.N = native.players()
        self.own = self.block(self.number)
        self._own = slice(self.own.start, self.own.stop)

    def __repr__(self) -> str:
        return f"<nashnet.Player {self.name!r}, number {self.number} of {self.N}>"

    @property
    def start(self) -> Array:
        """A copy of everyone's first decision."""
        return self._native.start()

    @property
    def in_neighbours(self) -> dict[int, float]:
        """The weight of each player that this one hears in the current topology, by number."""
        return self._native.in_neighbours()

    @property
    def out_degree(self) -> int:
        """How many players hear this one now. Only for a method that sets `needs_out_degree`."""
        return self._native.out_degree()

    def block(self, player: int) -> range:
        """The indices of another player's coordinates in `x`."""
        offset, size = self._native.block(player)
        return range(offset, offset + size)

    def gradient(self, x: ArrayLike) -> Array:
        """The derivative of its cost in its own coordinates."""
        return self._native.gradient(self._joint(x))

    def hessian(self, x: ArrayLike) -> Array:
        """The second derivative in its own coordinates, as a square matrix."""
        return self._native.hessian(self._joint(x)).reshape(len(self.own), len(self.own))

    def project(self, v: ArrayLike, x: ArrayLike | None = None) -> Array:
        """The feasible decision of this player that is nearest to `v`.

        Where its constraints read the others' decisions, they come from `x`, or else from the
        method's `estimate`.
        """
        return self._native.project(self._with_own(v, x))[self._own].copy()

    def prox(self, v: ArrayLike, step: float, x: ArrayLike | None = None) -> Array:
        """The proximal step: `project`, but also for `step` times the kinks of its cost."""
        return self._native.prox(self._with_own(v, x), float(step))[self._own].copy()

    def _joint(self, x: ArrayLike) -> Array:
        return real_vector(x, self._dimension, "the joint decision")

    def _with_own(self, v: ArrayLike, x: ArrayLike | None) -> Array:
        others = self._estimate() if x is None else x
        joint = self.start if others is None else self._joint(others).copy()
        joint[self._own] = real_vector(v, len(self.own), "the player's own decision")
        return joint


class Heard(tuple[float, Array]):
    """The pair (weight, values) from one in-neighbour, whose number is `sender`."""

    sender: int

    @property
    def weight(self) -> float:
        return self[0]

    @property
    def values(self) -> Array:
        return self[1]


class Method(abc.ABC):
    """One player's update rule. Each round every player gives its `message`, then takes a `step`.

    A subclass has `__init__(self, player, **options)`, where the options are the other keys under
    `method`, and keeps its estimate of the joint decision in `estimate`. Its attributes are
    checkpointed as plain numbers and arrays, so all that changes must be in them.
    """

    name: ClassVar[str]
    """What `method.name` calls it. By default, the name of the class."""

    series: ClassVar[Sequence[str]] = ()
    """Attributes, each a number, whose largest value over the players is traced and plotted."""

    needs_out_degree: ClassVar[bool] = False
    """Whether the player is told its `out_degree`."""

    transient: ClassVar[Sequence[str]] = ()
    """Attributes that are not checkpointed, because `__init__` makes them again."""

    estimate: Array
    """Of the joint decision. The player's own entries are its decision."""

    def __init__(self, player: Player) -> None:
        """Keeps the player, and estimates that everyone is at the start. Calling it is optional."""
        self.player = player
        self.estimate = player.start

    @abc.abstractmethod
    def message(self) -> ArrayLike:
        """The array that the player's listeners get in this round."""

    @abc.abstractmethod
    def step(self, heard: list[Heard]) -> None:
        """Takes one round's step.

        `heard` has the latest message of each in-neighbour from which one has come, in the order of
        their numbers. On faulty links a message may be old, or repeated.
        """

    def on_new_graph(self) -> None:  # noqa: B027
        """Called between two rounds, when the topology has been swapped."""
