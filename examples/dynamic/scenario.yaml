# A central bank and two governments steer inflation and output for twelve quarters after a shock.
# Each commits to its whole plan at once, and cares for the two in its own way.
# The model is the open-loop linear-quadratic game of Basar and Olsder, "Dynamic Noncooperative
# Game Theory", chapter 6, with limits on the controls. The numbers are made up.
title: An open-loop dynamic game
topology: network.dot
game:
  parameters:
    T: 12
    A: [[0.85, 0.2], [-0.1, 0.8]]
    B: {bank: [-0.1, -0.4], east: [0.05, 0.3], west: [0.1, 0.2]}
    weight: {bank: [3, 0.5], east: [0.5, 2], west: [1, 1]}
    effort: {bank: 1, east: 2, west: 1.5}
  size: 12
  define:
    state[0]: [4, -2]
    state[t]: A @ state[t-1] + sum(B[j]*x[j][t] for j in players)
  cost: sum(dot(weight[i], state[t]^2) for t in 1..T) + effort[i]*sumsq(x[i])
  players:
    bank:
      constraints:
        - abs(x[i][1]) <= 0.5
        - abs(x[i][t] - x[i][t-1]) <= 0.5 for t in 2..T   # it moves its rate gradually
    east:
      constraints:
        - sum(x[i]) <= 3   # its budget
