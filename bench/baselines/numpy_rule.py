"""The paper's rule for all players at once, in NumPy and SciPy. Usage: numpy_rule.py PLAN"""

import itertools
import sys
import time

import numpy as np
from plan import ROUNDS_BETWEEN_CHECKS, Game, Plan, report
from scipy import sparse


def main(plan: Plan) -> None:
    players = len(plan.xi)
    game, true_xi = Game(plan.game, players), np.array(plan.xi)
    senders, listeners = np.array(plan.arrows).T
    hears = sparse.csr_matrix((np.ones(len(senders)), (listeners, senders)), (players, players))
    laplacian = sparse.csr_matrix(sparse.diags(np.ravel(hears.sum(axis=1))) - hears)
    diffuse = sparse.csr_matrix(sparse.identity(players) - plan.xi_step * laplacian)
    z, xi = np.zeros((players, players)), np.eye(players)
    decisions = z.ravel()[:: players + 1]

    start = time.perf_counter()
    for rounds in itertools.count(1):
        gradients = game.gradients(z)
        pull = laplacian @ z
        pull *= (plan.step * plan.alpha * np.minimum(xi.diagonal(), true_xi))[:, None]
        z -= pull
        decisions -= plan.step * gradients
        xi = diffuse @ xi
        is_checked = plan.rounds == 0 and rounds % ROUNDS_BETWEEN_CHECKS == 0
        if rounds == plan.rounds or (is_checked and game.is_verified(z)):
            break
    report(rounds, time.perf_counter() - start, decisions)


main(Plan.read(sys.argv[1]))
