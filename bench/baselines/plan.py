"""What a baseline is asked to do, and the games in NumPy."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

TOLERANCE = 1e-9
ROUNDS_BETWEEN_CHECKS = 20


@dataclass
class Plan:
    game: str  # paper, market or rivals
    alpha: float
    step: float
    xi_step: float
    rounds: int  # 0: until the answer is verified
    # The true xi. It caps the estimate, which starts far too high for the best gains.
    xi: list[float]
    arrows: list[tuple[int, int]]  # sender and listener, from 0

    def write(self, file: Path) -> None:
        """As words, which the C baselines read too."""
        head = [self.game, self.alpha, self.step, self.xi_step, self.rounds]
        ends = [end for arrow in self.arrows for end in arrow]
        words = [*head, len(self.xi), len(self.arrows), *self.xi, *ends]
        file.write_text(" ".join(map(str, words)))

    @staticmethod
    def read(file: str) -> "Plan":
        game, alpha, step, xi_step, rounds, players, _, *rest = Path(file).read_text().split()
        xi, ends = rest[: int(players)], list(map(int, rest[int(players) :]))
        gains = float(alpha), float(step), float(xi_step)
        return Plan(
            game, *gains, int(rounds), list(map(float, xi)), list(zip(ends[::2], ends[1::2]))
        )


@dataclass
class Game:
    name: str
    players: int

    @cached_property
    def numbers(self) -> np.ndarray:
        return np.arange(1.0, self.players + 1)

    @cached_property
    def answer(self) -> np.ndarray:
        i = self.numbers
        return {"paper": 46 - 4 * i, "market": 10 + i / len(i), "rivals": 5 * np.sin(i)}[self.name]

    @cached_property
    def slopes(self) -> np.ndarray:
        """Row i is the linear part of player i's gradient."""
        if self.name != "rivals":
            return 1 + np.eye(self.players)
        i, j = self.numbers[:, None], self.numbers[None, :]
        return 2 * np.sin(i * j * (i - j)) / np.sqrt(self.players) + np.diag(2 + np.cos(3 * j[0]))

    @cached_property
    def offsets(self) -> np.ndarray:
        return self.slopes @ self.answer

    def gradient(self, player: int, estimate: np.ndarray) -> float:
        linear = self.slopes[player] @ estimate - self.offsets[player]
        if self.name != "rivals":
            return linear
        return linear + np.tanh(estimate[player] - self.answer[player])

    def gradients(self, estimates: np.ndarray) -> np.ndarray:
        """Each player's, at its own row of `estimates`."""
        linear = np.einsum("ij,ij->i", self.slopes, estimates) - self.offsets
        if self.name != "rivals":
            return linear
        return linear + np.tanh(estimates.diagonal() - self.answer)

    def is_verified(self, estimates: np.ndarray) -> bool:
        """nashnet's test: residual and disagreement are both within the tolerance."""
        x = estimates.diagonal()
        curvature = self.slopes.diagonal() + (self.name == "rivals") / np.cosh(x - self.answer) ** 2
        residual = np.abs(self.gradients(np.broadcast_to(x, estimates.shape)) / curvature).max()
        return max(residual, np.abs(estimates - x).max()) <= TOLERANCE * max(1, np.abs(x).max())


def report(rounds: int, seconds: float, decisions: np.ndarray) -> None:
    print(json.dumps({"rounds": rounds, "seconds": seconds, "decisions": decisions.tolist()}))
