"""The paper's rule on DISROPT's agents. Usage: mpirun -n PLAYERS python disropt_rule.py PLAN"""

import itertools
import sys
import time

import numpy as np
from disropt.agents import Agent
from mpi4py import MPI
from plan import ROUNDS_BETWEEN_CHECKS, Game, Plan, report


def main(plan: Plan) -> None:
    world, players = MPI.COMM_WORLD, len(plan.xi)
    me, game = world.Get_rank(), Game(plan.game, players)
    agent = Agent(
        in_neighbors=[sender for sender, listener in plan.arrows if listener == me],
        out_neighbors=[listener for sender, listener in plan.arrows if sender == me],
    )
    state = np.zeros((2, players))
    z, xi = state
    xi[me] = 1

    world.Barrier()
    start = time.perf_counter()
    for rounds in itertools.count(1):
        # As bytes, which DISROPT pickles much faster than an array.
        heard = agent.neighbors_exchange(state.tobytes()).values()
        gaps = (state - np.frombuffer(theirs).reshape(state.shape) for theirs in heard)
        pull = sum(gaps, np.zeros_like(state))
        gradient = game.gradient(me, z)
        z -= plan.step * plan.alpha * min(xi[me], plan.xi[me]) * pull[0]
        z[me] -= plan.step * gradient
        xi -= plan.xi_step * pull[1]
        is_checked = plan.rounds == 0 and rounds % ROUNDS_BETWEEN_CHECKS == 0
        if rounds == plan.rounds or (is_checked and game.is_verified(np.array(world.allgather(z)))):
            break
    decisions = world.gather(z[me])
    if me == 0:
        report(rounds, time.perf_counter() - start, np.array(decisions))


main(Plan.read(sys.argv[1]))
