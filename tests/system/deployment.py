"""A small game for the tests that start nashnet's processes by some other means than `run`."""

import json

SCENARIO = """\
topology: ring.edges
game:
  cost: (x[i] - i)^2 + 0.1*x[i]*sum(x)
method: {alpha: 2, step: 0.1}
"""
RING = "1 2\n2 3\n3 1\n"
PLAYERS = 3


def write_game(folder):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "ring.edges").write_text(RING)
    (folder / "game.yaml").write_text(SCENARIO)
    return folder / "game.yaml"


def bits(result):
    """What must not depend on where and how the players ran."""
    return result["status"], result["rounds"], [player["decision"] for player in result["players"]]


def undisturbed(nashnet, scenario, *options):
    inline = nashnet("run", scenario, "--json", "--set", "runtime.engine=inline", *options)
    return bits(json.loads(inline.stdout))
