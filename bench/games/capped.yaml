# `market` with bounds, and a shared limit that takes 1 off each firm's output.
game:
  parameters:
    answer: 10 + i/N
  cost: (sum(x) - sum(answer) - answer[i])*x[i]
  lower: 0
  upper: 20
  shared:
    - sum(x) <= sum(answer) - N
