# Four firms face a demand of constant elasticity, and their marginal costs rise with output.
title: Nonlinear Cournot competition
topology: network.edges
game:
  parameters:
    unit_cost: [3, 4, 5, 6]
    wear: [0.20, 0.15, 0.12, 0.10]
    elasticity: 1.3
  payoff: x[i]*(2000/sum(x))^(1/elasticity) - unit_cost[i]*x[i] - wear[i]*x[i]^1.8
  lower: 0
  start: 15   # at the default start, 0, nothing is sold and the price is undefined
