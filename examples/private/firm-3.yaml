# Only the agent of firm 3 reads this.
parameters:
  unit_cost: 12
payoff: x[i]*(270 - sum(x)) - unit_cost*x[i]
