# Three plants on a river choose their output. What they discharge adds up at two measuring
# stations, each with a limit that they must keep together. A limit's multiplier is the tax on
# pollution there that would make them keep it of their own accord.
# The model is Haurie and Krawczyk's river-basin game, with other numbers.
title: A river basin with shared limits
topology: network.dot
game:
  parameters:
    unit_cost: {dairy: 0.6, mill: 0.4, tannery: 0.5}
    wear: {dairy: 0.03, mill: 0.02, tannery: 0.04}
    load:   # at each station, for one unit of output
      dairy: [1.0, 2.0]
      mill: [3.0, 1.5]
      tannery: [2.5, 2.0]
    limit: [120, 150]
  payoff: (5 - 0.02*sum(x))*x[i] - unit_cost[i]*x[i] - wear[i]*x[i]^2
  lower: 0
  shared:
    - sum(load[j][s]*x[j] for j in players) <= limit[s] for s in 1..2
method:
  name: flood   # the method that can meet shared constraints
