# Three companies own two, one and three power plants, and choose each plant's output in MW.
# The price falls with the total, and every plant has its own cost and capacity.
title: An electricity market
topology: network.dot
game:
  parameters:
    fuel: {coast: [18, 26], hills: [9], plain: [14, 22, 35]}
    wear: {coast: [0.20, 0.30], hills: [0.25], plain: [0.30, 0.20, 0.40]}
    capacity: {coast: [90, 60], hills: [80], plain: [50, 70, 40]}
  size: {coast: 2, hills: 1, plain: 3}
  payoff: >
    (120 - 0.2*sum(x))*sum(x[i])
    - sum(fuel[i][k]*x[i][k] + wear[i][k]*x[i][k]^2 for k in 1..size[i])
  lower: 0
  upper: capacity
