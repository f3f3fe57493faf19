from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
PAPER = EXAMPLES / "paper/scenario.yaml"
ENGINES = ["inline", "processes"]

RING = [("a", "b"), ("b", "c"), ("c", "a")]
COST = "(x[i] - 10*i)^2 + x[i]*sum(x)/4"
ANSWER = np.linalg.solve(2.25 * np.eye(3) + 0.25, [20, 40, 60])


def cost(i, x):
    return (x[i] - 10 * (i + 1)) ** 2 + x[i] * x.sum() / 4


def gradient(i, x):
    return 2 * (x[i] - 10 * (i + 1)) + (x.sum() + x[i]) / 4


def write_scenario(folder):
    (folder / "ring.edges").write_text("a b\nb c\nc a\n")
    (folder / "other.edges").write_text("b a\nc b\na c\na b\n")
    (folder / "game.yaml").write_text(f"topology: ring.edges\ngame:\n  cost: {COST}\n")
    return folder / "game.yaml"


def decisions_in(document):
    return [value for player in document["players"] for value in player["decision"]]
