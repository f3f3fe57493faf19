# Cournot's game for any number of firms, built around its equilibrium.
game:
  parameters:
    answer: 10 + i/N
  cost: (sum(x) - sum(answer) - answer[i])*x[i]
