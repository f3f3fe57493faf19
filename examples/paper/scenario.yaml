# The example of Tang, Yi, Zhang and Liu, "Nash Equilibrium Seeking Over Directed Graphs":
# eight firms choose how much to make, and the price falls with their total.
# The equilibrium is x[i] = 46 - 4i.
title: The paper's eight firms, on a stand-in for its graph
topology: network.dot
game:
  parameters:
    D: 270    # the price when nothing is made
    c: 4*i    # firm i's cost of one unit
  cost: c[i]*x[i] - x[i]*(D - sum(x))
